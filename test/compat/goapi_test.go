package compat_test

import (
	"go/constant"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

// scopeSets are the constants of domain/identity that may gain bits. They are the only exception to apidiff's rules.
var scopeSets = []string{"AdminScopes", "PublicScopes"}

// breakingGoChanges runs apidiff on the modules in two folders.
func breakingGoChanges(t *testing.T, releaseDir, currentDir string) (changes []string) {
	released, current := loadPackages(t, releaseDir), loadPackages(t, currentDir)
	for path, old := range released {
		if current[path] != nil {
			undoTypeMoves(old, current[path], released)
		}
	}
	for path, old := range released {
		if current[path] == nil {
			changes = append(changes, path+": removed")
			continue
		}
		for _, change := range apidiff.Changes(old, current[path]).Changes {
			if !change.Compatible && !onlyAddsScopes(change, old, current[path]) {
				changes = append(changes, path+": "+change.Message)
			}
		}
	}
	slices.Sort(changes)
	return changes
}

// loadPackages returns the packages that another module can import, by their path in the module.
func loadPackages(t *testing.T, dir string) map[string]*types.Package {
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}, "./...")
	require.NoError(t, err)
	importable := map[string]*types.Package{}
	for _, p := range loaded {
		require.Empty(t, p.Errors)
		path := strings.TrimPrefix(p.PkgPath, p.Module.Path+"/")
		if p.Name != "main" && !strings.HasPrefix(path, "test/") && !slices.Contains(strings.Split(path, "/"), "internal") {
			importable[path] = p.Types
		}
	}
	require.NotEmpty(t, importable)
	return importable
}

// undoTypeMoves handles a type that moved to another package and left an alias. That breaks no program, but apidiff
// identifies types of other packages by name only, and would report it. With its old name and package back,
// the type is compared field by field and method by method, like any other.
func undoTypeMoves(old, current *types.Package, released map[string]*types.Package) {
	for _, name := range old.Scope().Names() {
		before, _ := old.Scope().Lookup(name).(*types.TypeName)
		after, _ := current.Scope().Lookup(name).(*types.TypeName)
		if before == nil || after == nil || before.IsAlias() || !after.IsAlias() {
			continue
		}
		if moved, ok := types.Unalias(after.Type()).(*types.Named); ok && !isReleased(moved.Obj(), released) {
			rename(moved, current, name)
		}
	}
}

// rename moves the methods too, because an unexported method is looked up in its type's package.
func rename(named *types.Named, into *types.Package, name string) {
	methods := slices.Collect(named.Methods())
	if declared, ok := named.Underlying().(*types.Interface); ok {
		methods = slices.Collect(declared.ExplicitMethods())
	}
	for _, method := range methods {
		*method = *types.NewFunc(method.Pos(), into, method.Name(), method.Signature())
	}
	*named.Obj() = *types.NewTypeName(named.Obj().Pos(), into, name, named)
}

// isReleased is true if an alias merges two released types, which does break programs: a type switch may name both.
func isReleased(name *types.TypeName, released map[string]*types.Package) bool {
	for _, p := range released {
		if name.Pkg() != nil && p.Path() == name.Pkg().Path() && p.Scope().Lookup(name.Name()) != nil {
			return true
		}
	}
	return false
}

func onlyAddsScopes(change apidiff.Change, old, current *types.Package) bool {
	name, _, found := strings.Cut(change.Message, ": value changed from ")
	if !found || !strings.HasSuffix(old.Path(), "/domain/identity") || !slices.Contains(scopeSets, name) {
		return false
	}
	before, after := old.Scope().Lookup(name).(*types.Const).Val(), current.Scope().Lookup(name).(*types.Const).Val()
	return constant.Sign(constant.BinaryOp(before, token.AND_NOT, after)) == 0
}

func TestGoChangesAreJudgedByTheirEffect(t *testing.T) {
	const (
		sealed = "type Sealed interface{ sealed() };"
		same   = sealed + "func (Room) sealed() {}; type Room struct{ ID string }; type Service struct{}; func (*Service) Get() Room { return Room{} };"
		moved  = `import "hub/internal/moved"; type Room = moved.Chat; type Sealed = moved.Sealed; type Service struct{ *moved.Reader };`
		chat   = sealed + "func (Chat) sealed() {}; type Reader struct{}; func (*Reader) Get() Chat { return Chat{} }; type Chat "
		sets   = "const AdminScopes, AuditRead = 3, 2"
	)
	module := func(identity, internal string) string {
		dir := t.TempDir()
		for file, text := range map[string]string{
			"go.mod":               "module hub\ngo 1.26",
			"domain/identity/a.go": "package identity;" + identity,
			"internal/moved/a.go":  "package moved;" + internal,
			"ports/a.go":           `package ports; import "hub/domain/identity"; type Rooms interface{ Put(identity.Room) }`,
		} {
			require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, file)), 0o700))
			require.NoError(t, os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600))
		}
		return dir
	}
	release := module(same+sets, "")
	for name, c := range map[string]struct{ identity, internal, want string }{
		"an alias and embedding keep the names": {moved + sets, chat + "struct{ ID, Name string }", ""},
		"a moved type loses a field":            {moved + sets, chat + "struct{}", "Room.ID: removed"},
		"a moved type stops being comparable":   {moved + sets, chat + "struct{ ID string; tags []string }", "Room: old is comparable, new is not"},
		"a scope set gains a bit":               {same + "const AdminScopes, AuditRead = 7, 2", "", ""},
		"a scope set loses a bit":               {same + "const AdminScopes, AuditRead = 6, 2", "", "AdminScopes: value changed from 3 to 6"},
		"a single scope gains a bit":            {same + "const AdminScopes, AuditRead = 3, 6", "", "AuditRead: value changed from 2 to 6"},
	} {
		changes := strings.Join(breakingGoChanges(t, release, module(c.identity, c.internal)), "\n")
		assert.Equal(t, c.want, strings.TrimPrefix(changes, "domain/identity: "), name)
	}
}
