# From the repository's root: docker build -f deploy/Dockerfile -t takeover .
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo install --locked --path cli --root /built

FROM debian:bookworm-slim
COPY --from=build /built/bin/takeover /usr/local/bin/takeover
RUN install -d -o 10001 -g 10001 /data
USER 10001:10001
WORKDIR /data
EXPOSE 7433
ENTRYPOINT ["takeover"]
CMD ["--help"]
