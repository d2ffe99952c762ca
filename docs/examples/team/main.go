// The script agents of team.yaml. There is no model here: each is what a runner needs of any
// command, which is to read a prompt on standard input and write an answer on standard output.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func main() {
	log.SetFlags(0)
	roles := map[string]func(context.Context, *client.Client, string) (string, error){"planner": plan, "worker": work}
	if len(os.Args) != 2 || roles[os.Args[1]] == nil {
		log.Fatal("usage: team planner|worker")
	}
	prompt, err := io.ReadAll(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	// The runner sets these for its command.
	hub, err := client.New(os.Getenv("AGENTHUB_URL"), client.Bearer(os.Getenv("AGENTHUB_TOKEN")))
	if err != nil {
		log.Fatal(err)
	}
	answer, err := roles[os.Args[1]](context.Background(), hub, string(prompt))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer)
}
