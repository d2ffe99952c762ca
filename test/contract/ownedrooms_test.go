package contract_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

type ownedRoom struct {
	hubtest.Room
	OwnerID string
}

func ownRoom(slug string) hubtest.Request {
	return post("/api/v1/rooms", `{"slug":?,"name":"Own","owned":true}`, slug)
}

func TestAnOwnerManagesItsRoom(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		ada, bob := hub.NewAgent(t), hub.NewAgent(t)
		room := created[ownedRoom](ada.Do(t, ownRoom(hubtest.Unique("own"))))
		assert.Equal(t, ada.ID, room.OwnerID)
		assert.Equal(t, []ownedRoom{room}, ok[[]ownedRoom](ada.Get(t, "/api/v1/rooms")))
		assert.Contains(t, ok[[]ownedRoom](hub.Admin.Get(t, "/api/v1/rooms")), room)

		ada.Post(t, room.Path("/members"), `{"agentId":?}`, bob.Name).Is(http.StatusCreated)
		assert.Equal(t, ada.ID, ok[ownedRoom](ada.Patch(t, room.Path(""), `{"name":"Renamed"}`)).OwnerID)
		for name, refused := range map[string]hubtest.Response{
			"a member renames":    bob.Patch(t, room.Path(""), `{"name":"Mine"}`),
			"a member removes":    bob.Delete(t, room.Path("/members/"+ada.ID)),
			"a member deletes":    bob.Delete(t, room.Path("")),
			"the budget is set":   ada.Patch(t, room.Path(""), `{"maxAgentTurns":5}`),
			"the budget is unset": ada.Patch(t, room.Path(""), `{"maxAgentTurns":null}`),
			"a budget at birth":   ada.Post(t, "/api/v1/rooms", `{"slug":"budget","name":"x","owned":true,"maxAgentTurns":5}`),
			"the owner leaves":    ada.Delete(t, room.Path("/members/"+ada.ID)),
			"the public room":     ada.Do(t, ownRoom("public-chat")),
		} {
			t.Run(name, func(*testing.T) { refused.Fails(http.StatusForbidden, "FORBIDDEN") })
		}
		reader := hub.Grant(t, ada.Credential, "messages:read")
		reader.Delete(t, room.Path("")).Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
		reader.Do(t, ownRoom("narrow")).Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
		ada.Delete(t, room.Path("/members/"+bob.ID)).Is(http.StatusNoContent)
		ada.Delete(t, room.Path("")).Is(http.StatusNoContent)

		taken := created[ownedRoom](ada.Do(t, ownRoom(hubtest.Unique("own"))))
		hub.Admin.Delete(t, taken.Path("/members/"+ada.ID)).Is(http.StatusNoContent)
		ada.Post(t, taken.Path("/members"), `{"agentId":?}`, ada.ID).Fails(http.StatusForbidden, "FORBIDDEN")
	})
}

func TestOwnedRoomsAreBounded(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		tenant := created[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":?}`, hubtest.Unique("tenant")))
		ada, admin := hub.NewActor(t, tenant.ID, "agent"), hub.NewActor(t, tenant.ID, "admin")
		for i := range 95 {
			ada.Do(t, ownRoom(fmt.Sprint("room-", i))).Is(http.StatusCreated)
		}
		responses := race(t, 10, ada.Client, func(i int) hubtest.Request { return ownRoom(fmt.Sprint("racing-", i)) })
		assert.Equal(t, map[int]int{http.StatusCreated: 5, http.StatusConflict: 5}, statuses(responses))
		ada.Delete(t, "/api/v1/rooms/room-0").Is(http.StatusNoContent)

		policy := "/api/v1/workspaces/" + tenant.ID + "/room-policy"
		admin.Do(t, hubtest.Request{Method: http.MethodPut, Path: policy, Body: `{}`}).Invalid("ownedRooms")
		admin.Do(t, hubtest.Request{Method: http.MethodPut, Path: policy, Body: `{"ownedRooms":false}`}).Is(http.StatusOK)
		assert.JSONEq(t, `{"ownedRooms":false}`, string(admin.Get(t, policy).Body))
		assert.Len(t, admin.Audit(t, "action", "room_policy.changed"), 1)
		ada.Do(t, ownRoom("one-more")).Fails(http.StatusForbidden, "FORBIDDEN")
		admin.Do(t, hubtest.Request{Method: http.MethodPut, Path: policy, Body: `{"ownedRooms":true}`}).Is(http.StatusOK)
		ada.Do(t, ownRoom("one-more")).Is(http.StatusCreated)
	})
}
