module example.com/udphub

go 1.26.8

require github.com/agenthub-go/agenthub v0.0.0

replace github.com/agenthub-go/agenthub => ../../..
