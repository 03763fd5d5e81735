# Stands in for the official Postgres image, with conda-forge's build of the same version.
# hadolint global ignore=DL3006,DL3022
FROM localhost/debian
COPY --from=postgres . /usr/local
COPY postgres-entrypoint.sh /usr/local/bin/
RUN install -d -o nobody -m 700 /var/lib/postgresql/data
USER 65534
ENV PGDATA=/var/lib/postgresql/data
STOPSIGNAL SIGINT
ENTRYPOINT ["postgres-entrypoint.sh"]
