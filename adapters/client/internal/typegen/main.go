// Typegen writes the types and the requests of the Python and TypeScript clients from the OpenAPI file.
// `make generate` runs it in the root of the repository.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/getkin/kin-openapi/openapi3"
)

const notice = "Code generated from adapters/rest/openapi.yaml by `make generate`. DO NOT EDIT."

func main() {
	files, err := generate(".")
	if err != nil {
		log.Fatal(err)
	}
	for path, content := range files {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			log.Fatal(err)
		}
	}
}

// generate returns the content of each file by its path.
func generate(root string) (map[string]string, error) {
	description, err := openapi3.NewLoader().LoadFromFile(filepath.Join(root, "adapters/rest/openapi.yaml"))
	if err != nil {
		return nil, err
	}
	return map[string]string{
		filepath.Join(root, "adapters/client/python/agenthub/api.py"): writePython(readAPI(description, python)),
		filepath.Join(root, "adapters/client/typescript/src/api.ts"):  writeTypeScript(readAPI(description, typeScript)),
	}, nil
}
