// Package ports declares what the use cases need from the outside world. Each
// interface states its contract; package porttest checks an adapter against it.
package ports
