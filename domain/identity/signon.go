package identity

import (
	"crypto/rand"
	"strings"
	"time"
	"unicode"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// ErrSignInRefused is the failure of a login through the browser. Its message says why, and what to do.
var ErrSignInRefused = fault.New(fault.Forbidden, "SIGN_IN_REFUSED", "The sign-in was refused")

// SignOnAttempt holds the secrets that tie one single sign-on to one browser (RFC 9700 section 2.1).
type SignOnAttempt struct {
	State, Nonce, Verifier string
	ExpiresAt              time.Time
}

// NewSignOnAttempt starts an attempt.
func NewSignOnAttempt() SignOnAttempt {
	return SignOnAttempt{State: rand.Text(), Nonce: rand.Text(), Verifier: rand.Text() + rand.Text(), ExpiresAt: time.Now().Add(15 * time.Minute)}
}

// Account is a person as the single sign-on's issuer knows them.
type Account struct {
	Subject       string
	Name          string
	Email         string
	EmailVerified bool
}

// Account reads the standard claims of OpenID Connect Core section 5.1. It drops an e-mail address that no agent could have.
func (a Assertion) Account() Account {
	name, _ := a.Claim("name")
	email, _ := a.Claim("email")
	verified, _ := a.Claim("email_verified")
	problems := fault.Fields{}
	// Only ASCII is folded: the Kelvin sign in lower case is a k, which would make one address into somebody else's.
	if (Profile{Email: email}).check(problems); len(problems) > 0 || strings.ContainsFunc(email, foldsOutsideASCII) {
		email = ""
	}
	return Account{Subject: a.Subject, Name: name, Email: strings.ToLower(email), EmailVerified: email != "" && verified == "true"}
}

func foldsOutsideASCII(char rune) bool {
	return char > unicode.MaxASCII && unicode.ToLower(char) != char
}

// NewPerson returns a person for the account, who is no admin.
func (a Account) NewPerson(workspaceID string) (Agent, error) {
	r := Registration{Kind: KindPerson, Profile: Profile{Email: a.Email}}
	problems := fault.Fields{}
	if problems.CheckText("name", a.Name, maxLabelLength); len(problems) == 0 {
		r.DisplayName = a.Name
	}
	return NewAgent(workspaceID, r)
}
