package tool

// Schema is the part of JSON Schema that every model provider accepts.
type Schema struct {
	Type        string     `json:"type"`
	Description string     `json:"description,omitempty"`
	Items       *Schema    `json:"items,omitempty"`
	Properties  Properties `json:"properties,omitzero"`
	Required    []string   `json:"required,omitempty"`
}

// Properties describes arguments by name.
type Properties map[string]Schema

// Text describes a string.
func Text(description string) Schema { return Schema{Type: "string", Description: description} }

// Integer describes a whole number.
func Integer(description string) Schema { return Schema{Type: "integer", Description: description} }

// Boolean describes true or false.
func Boolean(description string) Schema { return Schema{Type: "boolean", Description: description} }

// List describes an array whose items have a JSON Schema type, such as "string".
func List(itemType, description string) Schema {
	return Schema{Type: "array", Description: description, Items: &Schema{Type: itemType}}
}

// WaitSeconds describes the argument of a tool that waits.
func WaitSeconds() Schema {
	return Schema{Type: "number", Description: "How long to wait, up to 60. Many clients give up at 60, so use 50 or less. Default 0."}
}

// AnswerPart describes the argument "answerPart", which the server handles. Give it to a read-only tool whose answer can pass 40,000 characters.
func AnswerPart() Schema { return Integer("Only when an answer asks for it.") }
