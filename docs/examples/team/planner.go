package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

var (
	request   = regexp.MustCompile(`(?m)^\S+ \(to you\): (.*(?:\n {4}.*)*)`)
	mention   = regexp.MustCompile(`@[\w-]+`)
	separator = regexp.MustCompile(`[,;\n]|\b(and|then)\b`)
)

// plan makes a task of each part of the requests, and reports their results.
func plan(ctx context.Context, hub *client.Client, prompt string) (string, error) {
	parts := split(prompt)
	if len(parts) == 0 {
		return "Give me something to do, such as: write the parser, test the parser and update the manual", nil
	}
	if len(parts) == 1 {
		parts = []string{"draft: " + parts[0], "review: " + parts[0]}
	}
	var tasks []client.Task
	for i, part := range parts {
		// With a key, a turn that is repeated after a crash finds its tasks again.
		task, err := hub.CreateTask(ctx, client.NewTask{Title: part, Queue: "work", Key: fmt.Sprint(os.Getenv("AGENTHUB_MESSAGE_ID"), "-", i)})
		if err != nil {
			return "", err
		}
		tasks = append(tasks, task)
	}
	report := []string{fmt.Sprintf("I am a script, and split that into %d tasks:", len(tasks))}
	for _, task := range tasks {
		outcome, err := outcomeOf(ctx, hub, task)
		if err != nil {
			return "", err
		}
		report = append(report, fmt.Sprintf("- Task %d, %s: %s", task.Number, task.Title, outcome))
	}
	return strings.Join(report, "\n"), nil
}

func split(prompt string) (parts []string) {
	for _, found := range request.FindAllStringSubmatch(prompt, -1) {
		for _, part := range separator.Split(mention.ReplaceAllString(found[1], ""), -1) {
			if part = strings.Trim(part, " \t.:!?"); part != "" && len(parts) < 20 {
				parts = append(parts, fmt.Sprintf("%.100s", part))
			}
		}
	}
	return parts
}

func outcomeOf(ctx context.Context, hub *client.Client, task client.Task) (_ string, err error) {
	for err == nil && (task.Status == "ready" || task.Status == "running") {
		task, err = hub.Task(ctx, task.ID, time.Minute)
	}
	if err != nil || task.Status != "done" {
		return task.Status, err
	}
	var result struct{ Output string }
	err = json.Unmarshal(task.Result, &result)
	return result.Output, err
}
