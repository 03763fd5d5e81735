# Stands in for the official Rust image: this machine's toolchain, and the authorities that this machine trusts.
# hadolint global ignore=DL3006,DL3008,DL3022
FROM localhost/debian
COPY . /usr/local/share/ca-certificates
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
COPY --from=toolchain bin /usr/local/bin
COPY --from=toolchain lib /usr/local/lib
