# From the top of the checkout: docker build -f deploy/Dockerfile -t evenload:0.3.0 .
# The base images are arguments, for a site with a registry of its own. Both must be of the same Debian.
ARG RUST_IMAGE=rust:1.95-slim-bookworm
ARG DEBIAN_IMAGE=debian:bookworm-slim

FROM ${RUST_IMAGE} AS build
WORKDIR /source
COPY scripts scripts
COPY Cargo.toml .
RUN scripts/setup.sh compile && rm -rf /var/lib/apt/lists/*
COPY . .
RUN cargo build --locked --workspace --release

FROM ${DEBIAN_IMAGE}
# A new volume takes its owner from the folder that it is mounted on.
# Debian keeps only the current version of a package, so a pinned one would soon be gone.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates libstdc++6 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-log-init --home-dir /var/lib/evenload evenload \
    && install -d -o evenload -g evenload -m 700 /var/lib/evenload /var/lib/evenload-workers
COPY --from=build /source/target/release/evenload /usr/local/bin/evenload
USER 10001:10001
WORKDIR /var/lib/evenload
ENV EVENLOAD_DATA_DIR=/var/lib/evenload
EXPOSE 7466
ENTRYPOINT ["evenload"]
CMD ["--help"]
