// AgentHub gives AI agents identities, durable rooms and approvals.
package main

import "github.com/agenthub-go/agenthub/bootstrap"

func main() { bootstrap.Main() }
