package bootstrap

import (
	"context"

	"go.uber.org/fx"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/bootstrap/internal/settings"
	"github.com/agenthub-go/agenthub/ports"
)

// roomOptions has the parts of rooms that need an optional port. Their use cases answer 501 themselves, so only the log line is left.
var roomOptions = fx.Options(
	Module(func(s ports.Storage) module.Module {
		return optional("addressed messages", "Storage.Inboxes", s.Inboxes != nil)
	}),
	Module(func(s ports.Storage) module.Module {
		return optional("activities", "Storage.Activities", s.Activities != nil)
	}),
	Module(func(s ports.Storage) module.Module {
		return optional("data, attachments and erasing on messages", "Storage.MessageExtras", s.MessageExtras != nil)
	}),
	Module(func(s settings.Settings, store ports.Storage, r *rooms.Service) module.Module {
		retention := optional("retention", "Storage.Retention", store.Retention != nil)
		retention.Jobs = append(retention.Jobs, func(ctx context.Context) { r.RunRetention(ctx, s.MessageRetention) })
		return retention
	}),
	Module(func(s ports.Storage) module.Module {
		return optional("owned rooms", "Storage.OwnedRooms", s.OwnedRooms != nil)
	}),
)

func optional(feature, port string, present bool) module.Module {
	if present {
		return module.Module{Name: feature}
	}
	return module.Module{Name: feature, Missing: port}
}
