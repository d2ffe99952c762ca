package sqlstore

import "context"

type facts struct{ *Store }

func (s facts) Establish(ctx context.Context, name, value string) (string, error) {
	var standing string
	err := s.scanInTx(ctx, s.db(ctx).NewRaw(`
		INSERT INTO facts (name, value) VALUES (?, ?)
		ON CONFLICT (name) DO UPDATE SET value = facts.value
		RETURNING value`, name, value), &standing)
	return standing, err
}

// replace is for the few facts that the store itself changes.
func (s facts) replace(ctx context.Context, name, value string) error {
	return s.exec(ctx, s.db(ctx).NewRaw("INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value", name, value))
}
