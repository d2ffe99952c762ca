package access

import (
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func roomRows(prefix string) rows {
	onRoom := func(suffix, body string) row {
		return func(_ testing.TB, w *World) hubtest.Request { return send(prefix+"/"+w.Room.ID+suffix, body) }
	}
	return rows{
		"GET " + prefix: listOf(prefix),
		"POST " + prefix: func(_ testing.TB, w *World) hubtest.Request {
			return send(prefix, `{"slug":?,"name":"New","workspaceId":?}`, hubtest.Unique("new"), w.ID)
		},
		"GET " + prefix + "/{id}":   onRoom("", ""),
		"PATCH " + prefix + "/{id}": onRoom("", `{"name":"Renamed"}`),
		"DELETE " + prefix + "/{id}": func(t testing.TB, w *World) hubtest.Request {
			return at(prefix + "/" + w.Hub.NewRoom(t, w.Agent).ID)
		},
		"GET " + prefix + "/{id}/members": onRoom("/members", ""),
		"POST " + prefix + "/{id}/members": func(t testing.TB, w *World) hubtest.Request {
			return send(prefix+"/"+w.Hub.NewRoom(t, w.Agent).ID+"/members", `{"agentId":?}`, w.Admin.ID)
		},
		"DELETE " + prefix + "/{id}/members/{agentId}": func(t testing.TB, w *World) hubtest.Request {
			return at(prefix + "/" + w.Hub.NewRoom(t, w.Agent).ID + "/members/" + w.Agent.ID)
		},
		"GET " + prefix + "/{id}/messages":  onRoom("/messages", ""),
		"POST " + prefix + "/{id}/messages": onRoom("/messages", `{"body":"hello"}`),
		"GET " + prefix + "/{id}/messages/{messageId}": func(t testing.TB, w *World) hubtest.Request {
			return at(prefix + "/" + w.Room.ID + "/messages/" + w.Agent.Send(t, w.Room, "hello").ID)
		},
		"DELETE " + prefix + "/{id}/messages/{messageId}": func(t testing.TB, w *World) hubtest.Request {
			return at(prefix + "/" + w.Room.ID + "/messages/" + w.Agent.Send(t, w.Room, "hello").ID)
		},
		"POST " + prefix + "/{id}/read": onRoom("/read", `{"seq":1}`),
	}
}

var messageRows = rows{
	"PUT /api/v1/me/activity": fixed(send("/api/v1/me/activity", `{"state":"idle"}`)),
	"GET /api/v1/workspaces/{id}/room-policy": func(_ testing.TB, w *World) hubtest.Request {
		return at("/api/v1/workspaces/" + w.ID + "/room-policy")
	},
	"PUT /api/v1/workspaces/{id}/room-policy": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/workspaces/"+w.ID+"/room-policy", `{"ownedRooms":true}`)
	},
	"POST /api/v1/rooms/{id}/message-batches": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/rooms/"+w.Room.ID+"/message-batches", `{"messages":[{"body":"hello"}]}`)
	},
	"GET /api/v1/inbox": fixed(at("/api/v1/inbox")),
	"GET /api/v1/search": func(_ testing.TB, w *World) hubtest.Request {
		return at("/api/v1/search?" + hubtest.Query("q", w.Phrase, "roomId", w.Room.ID))
	},
	"POST /api/v1/direct": func(t testing.TB, w *World) hubtest.Request {
		return send("/api/v1/direct", `{"agentId":?}`, w.newAgent(t).ID)
	},
}
