module example.com/udphub

go 1.26.8

require (
	github.com/agenthub-go/agenthub v0.0.0
	github.com/stretchr/testify v1.12.1
)

require (
	github.com/google/uuid v1.6.0 // indirect
	go.yaml.in/yaml/v3 v3.0.6 // indirect
)

replace github.com/agenthub-go/agenthub => ../../..
