package input

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/go-playground/validator/v10"

	"github.com/agenthub-go/agenthub/domain/fault"
)

var rules = func() *validator.Validate {
	v := validator.New(validator.WithRequiredStructEnabled())
	v.RegisterTagNameFunc(wireName)
	return v
}()

// validate adds the broken validate tags to what decoding found, and returns
// it all as one error.
func (p *typeInfo) validate(into any, found problems) error {
	if !p.hasRules {
		return fault.Fields(found).Err()
	}
	err := rules.Struct(into)
	broken, ok := errors.AsType[validator.ValidationErrors](err)
	if err != nil && !ok {
		return fmt.Errorf("validate request: %w", err)
	}
	for _, rule := range broken[:min(len(broken), maxProblems)] {
		name := strings.TrimPrefix(rule.Namespace(), reflect.TypeOf(into).Elem().Name()+".")
		found.add(strings.ReplaceAll(name, embeddedName+".", ""), explain(rule))
	}
	return fault.Fields(found).Err()
}

// explain puts a broken rule in plain English.
func explain(rule validator.FieldError) string {
	switch tag := rule.Tag(); tag {
	case "min", "gte":
		return bound("at least", rule)
	case "max", "lte":
		return bound("at most", rule)
	case "gt":
		return bound("more than", rule)
	case "lt":
		return bound("less than", rule)
	case "len":
		return bound("exactly", rule)
	case "eq":
		return "must be " + rule.Param()
	case "oneof", "oneofci":
		return "must be one of: " + strings.Join(strings.Fields(rule.Param()), ", ")
	case "email":
		return "must be an e-mail address"
	case "url", "http_url", "uri":
		return "must be an absolute URL"
	case "uuid", "uuid_rfc4122":
		return "must be a UUID"
	case "semver":
		return "must be a semantic version like 1.0.0"
	case "unique":
		return "must not repeat an item"
	default:
		if strings.HasPrefix(tag, "required") {
			return "is required"
		}
		return "is not valid"
	}
}

func bound(relation string, rule validator.FieldError) string {
	limit := relation + " " + rule.Param()
	plural := "s"
	if rule.Param() == "1" {
		plural = ""
	}
	switch rule.Kind() {
	case reflect.String:
		return "must be " + limit + " character" + plural
	case reflect.Slice, reflect.Map:
		return "must have " + limit + " item" + plural
	default:
		return "must be " + limit
	}
}
