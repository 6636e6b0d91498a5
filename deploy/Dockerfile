# From the top of the checkout: docker build -f deploy/Dockerfile -t latchkey:local .
# With --build-arg BASE=readers, it can read identity documents too.
ARG BASE=scratch

# Go cross-compiles, so this stage runs natively whatever the target is.
FROM --platform=$BUILDPLATFORM golang:1.26.8-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH go build -trimpath -ldflags=-s -o /out/latchkey ./cmd/latchkey
RUN mkdir /out/empty

FROM debian:12.12-slim AS readers
RUN apt-get update && apt-get install -y --no-install-recommends tesseract-ocr tesseract-ocr-eng zxing-cpp-tools && rm -r /var/lib/apt/lists

# The models and the time zones are in the binary. It lacks only certificates,
# for webhooks and for TLS to Kafka and Redis.
FROM $BASE
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/LICENSE /
COPY --from=build /out/latchkey /usr/local/bin/
# A new named volume takes its owner from the folder that it covers.
COPY --from=build --chown=65532:65532 /out/empty /data
COPY --from=build --chown=65532:65532 /out/empty /tmp

# Kubernetes can tell that a user is not root only from a number.
USER 65532:65532
ENV PATH=/usr/local/bin:/usr/bin LATCHKEY_LISTEN=:8080 LATCHKEY_DATA=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10m CMD ["latchkey", "ready"]
ENTRYPOINT ["latchkey"]
CMD ["serve"]
