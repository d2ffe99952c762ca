package rest

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"github.com/agenthub-go/agenthub/adapters/internal/httpauth"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
)

var (
	// A request id from the client is kept only if it is safe to log and to send back.
	requestIDPattern = regexp.MustCompile(`^[\w.:-]{1,64}$`)
	knownMethods     = []string{
		http.MethodGet, http.MethodPost, http.MethodPatch, http.MethodDelete, http.MethodPut, http.MethodHead, http.MethodOptions,
	}
)

// observe gives the request an id, and logs and counts its answer. It records the
// route's pattern, never the path or query, which may hold a secret.
func (s *Server) observe(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		start, request, header := time.Now(), c.Request(), c.Response().Header()
		id := request.Header.Get(echo.HeaderXRequestID)
		if !requestIDPattern.MatchString(id) {
			id = rand.Text()
		}
		header.Set(echo.HeaderXRequestID, id)
		header.Set(echo.HeaderXContentTypeOptions, "nosniff")
		header.Set(echo.HeaderCacheControl, "no-store")
		c.Set(wire.DrainingKey, s.draining)
		if err := next(c); err != nil {
			c.Error(err)
		}
		method, route, status := methodOf(request), cmp.Or(c.Path(), "unknown"), c.Response().Status
		if !slices.Contains(knownMethods, method) {
			method = "OTHER"
		}
		if !c.Response().Committed && c.IsWebSocket() {
			status = http.StatusSwitchingProtocols
		}
		s.use.Metrics.RequestAnswered(method, route, status)
		actor, _ := httpauth.Actor(c)
		s.use.Logger.LogAttrs(request.Context(), slog.LevelInfo, "request",
			slog.String("requestId", id), slog.String("method", method), slog.String("route", route), slog.Int("status", status),
			slog.Float64("durationMs", float64(time.Since(start).Microseconds())/1000),
			slog.String("actorId", actor), slog.String("address", httpauth.Origin(c).Address))
		return nil
	}
}

func recoverPanics(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) (err error) {
		defer func() {
			switch cause := recover(); cause {
			case nil:
			case http.ErrAbortHandler:
				panic(cause)
			default:
				err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
		}()
		return next(c)
	}
}

// checkPath keeps bytes that no store accepts out of every path parameter.
func (s *Server) checkPath(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if path := c.Request().URL.Path; !utf8.ValidString(path) || strings.ContainsRune(path, 0) {
			return fault.Field("path", "must be valid UTF-8 without a NUL character")
		}
		return next(c)
	}
}

// ipExtractor believes X-Forwarded-For from the listed proxies only. By default echo would believe any private address.
func ipExtractor(proxies []netip.Prefix) echo.IPExtractor {
	if len(proxies) == 0 {
		return echo.ExtractIPDirect()
	}
	options := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range proxies {
		address := proxy.Masked().Addr()
		options = append(options, echo.TrustIPRange(&net.IPNet{IP: address.AsSlice(), Mask: net.CIDRMask(proxy.Bits(), address.BitLen())}))
	}
	return echo.ExtractIPFromXFFHeader(options...)
}
