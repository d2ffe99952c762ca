package highlight

// syntax is as much of a language as colouring needs.
type syntax struct {
	lineComment   string
	blockComments bool
	quotes        string
	// keywords has a space on both sides of each.
	keywords string
	anyCase  bool
	// keys makes a name of what comes before a colon.
	keys bool
	// bareText is set where words need no quotes, and so may hold hyphens and apostrophes.
	bareText bool
}

const sharedKeywords = " break case const continue default else false for if return switch true "

func syntaxOf(language string) (rules syntax, known bool) {
	likeC := func(quotes, keywords string) (syntax, bool) {
		return syntax{lineComment: "//", blockComments: true, quotes: quotes, keywords: sharedKeywords + keywords}, true
	}
	switch language {
	case "go", "golang":
		return likeC("\"'`", "chan defer fallthrough func go goto import interface map nil package range select struct type var ")
	case "js", "javascript", "jsx", "mjs", "ts", "typescript", "tsx":
		return likeC("\"'`", "as async await catch class delete do enum export extends finally from function implements import in instanceof "+
			"interface let new null of static this throw try type typeof undefined var void while yield ")
	case "rust", "rs":
		return likeC(`"`, "as async await crate dyn enum fn impl in let loop match mod move mut pub ref self static struct trait type unsafe use where while ")
	case "c", "h", "cpp", "c++", "cc", "cs", "csharp", "java", "kotlin", "kt", "swift", "php":
		return likeC(`"'`, "bool catch char class do double enum extends final float fun func function import include int interface let long "+
			"namespace new null nullptr override package private protected public static struct this throw try typedef using val var void while ")
	case "python", "py":
		return syntax{lineComment: "#", quotes: `"'`, keywords: " False None True and as assert async await break class continue def del elif else " +
			"except finally for from global if import in is lambda not or pass raise return try while with yield "}, true
	case "ruby", "rb":
		return syntax{lineComment: "#", quotes: `"'`, keywords: sharedKeywords + "begin class def do elsif end ensure module nil rescue self unless when while yield "}, true
	case "sh", "bash", "zsh", "shell", "console":
		return syntax{lineComment: "#", quotes: `"'`, bareText: true, keywords: " case do done elif else esac export fi for function if in local return then while "}, true
	case "sql":
		return syntax{lineComment: "--", blockComments: true, quotes: `'`, anyCase: true, keywords: " add alter and as begin by case column commit create " +
			"default delete desc distinct drop else end exists from group having in index insert into is join key left limit not null on or order " +
			"primary references select set table then union unique update values when where with "}, true
	case "json", "jsonc", "jsonl":
		return syntax{lineComment: "//", quotes: `"`, keys: true, keywords: " false null true "}, true
	case "yaml", "yml", "toml", "ini":
		return syntax{lineComment: "#", quotes: `"'`, keys: true, bareText: true, keywords: " false null true "}, true
	case "css", "scss":
		return syntax{blockComments: true, quotes: `"'`, keys: true, bareText: true}, true
	default:
		return syntax{}, false
	}
}
