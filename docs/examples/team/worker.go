package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

var word = regexp.MustCompile(`[\pL\pN]+`)

// work pretends to edit the file that a task's last word names. Two tasks about one file take turns.
func work(ctx context.Context, hub *client.Client, _ string) (string, error) {
	if os.Getenv("AGENTHUB_TASK_ID") == "" {
		return "I am a script that only does tasks. Ask the planner.", nil
	}
	task, err := hub.Task(ctx, os.Getenv("AGENTHUB_TASK_ID"), 0)
	if err != nil {
		return "", err
	}
	words := word.FindAllString("notes "+strings.ToLower(task.Title), -1)
	path := "src/" + words[len(words)-1] + ".txt"
	var answer string
	lock := client.NewLock{Paths: []string{path}, TTL: 10 * time.Second, Wait: time.Minute, Reason: task.Title}
	err = hub.WithLock(ctx, lock, func(_ context.Context, held client.Lock) error {
		time.Sleep(time.Second)
		answer = fmt.Sprintf("%s pretended to do it, holding the lock on %s", held.HolderName, path)
		return nil
	})
	return answer, err
}
