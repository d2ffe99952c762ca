# docker build -t agenthub .
# docker run -p 127.0.0.1:3000:3000 -v agenthub:/data agenthub
FROM golang:1.26 AS build
ENV CGO_ENABLED=0 GOTOOLCHAIN=auto
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN go build -trimpath -ldflags="-s -w" -o /out/agenthub . && mkdir -m 700 /out/data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /out/ /
# There is no /tmp, and SQLite's large sorts and the command line's uploads need a folder.
ENV PATH=/ AGENTHUB_HOST=0.0.0.0 AGENTHUB_DATA_DIR=/data SQLITE_TMPDIR=/data TMPDIR=/data
USER 65532:65532
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["/agenthub", "health"]
ENTRYPOINT ["/agenthub"]
CMD ["serve"]
