//! A Postgres of the user's own: its certificates and its passwords.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};

use nix::sys::signal::Signal;

use crate::support::{Site, free_port, succeed};

const IS_ENCRYPTED: &str = "SELECT ssl::text FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

/// A server with these `settings`, made from an embedded one's programs and data. `test` is given its port.
fn with_server(site: &Site, settings: &[String], test: impl FnOnce(u16)) {
    let bin = site.ok(&["database", "--", "sh", "-c", "command -v postgres"]);
    let cluster = site.data_dir().join("postgres/data");
    let owner = cluster.metadata().unwrap();
    [site.path(""), site.data_dir()]
        .iter()
        .for_each(|path| fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap());
    let (port, mut postgres) = (free_port(), Command::new(bin.trim()));
    postgres.current_dir("/").uid(owner.uid()).gid(owner.gid()).arg("-D").arg(&cluster);
    postgres.arg("-k").arg(&cluster).args(["-h", "127.0.0.1", "-p", &port.to_string()]).args(settings);
    let mut server = site.start(postgres);
    server.wait_for_log("ready to accept");
    test(port);
    server.signal(Signal::SIGINT);
    assert_eq!(server.exit_code(), 0);
}

/// A server with TLS, which serves `db.pem` and `db.key`. `test` is given its URL.
fn with_tls(site: &Site, test: impl FnOnce(&str)) {
    site.ok(&["sql", "SELECT 1"]);
    let owner = site.data_dir().join("postgres/data").metadata().unwrap();
    fs::set_permissions(site.path("db.key"), Permissions::from_mode(0o600)).unwrap();
    chown(site.path("db.key"), Some(owner.uid()), None).unwrap();
    let file = |kind: &str, name: &str| format!("--ssl-{kind}-file={}", site.path(name).display());
    let settings = ["-l".to_owned(), file("cert", "db.pem"), file("key", "db.key")];
    with_server(site, &settings, |port| test(&format!("postgres://evenload@127.0.0.1:{port}/postgres")));
}

/// Asks evenload and psql the same, where the system trusts `db.pem`.
fn ask_both(site: &Site, url: &str) -> [Output; 2] {
    let mut psql = Command::new("psql");
    psql.args(["-Xw", "--csv", "-c", IS_ENCRYPTED, url]).current_dir(site.path(""));
    [site.command(&["sql", IS_ENCRYPTED, "--format", "csv", "--database-url", url]), psql].map(
        |mut command| {
            command.env("HOME", site.path("")).env("SSL_CERT_FILE", site.path("db.pem")).output().unwrap()
        },
    )
}

#[test]
fn a_url_means_what_it_means_to_psql() {
    let site = Site::closed();
    for name in ["db", "other"] {
        let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        site.write(&format!("{name}.pem"), made.cert.pem());
        site.write(&format!("{name}.key"), made.signing_key.serialize_pem());
    }
    with_tls(&site, |url| {
        let agree = |parameters: &str, answer: &str| {
            for output in ask_both(&site, &format!("{url}?{parameters}")) {
                let rows = String::from_utf8(output.stdout).unwrap();
                assert_eq!(rows.lines().nth(1).unwrap_or("refused"), answer, "{parameters}");
            }
        };
        agree("sslmode=disable", "false");
        agree("sslmode=allow", "false");
        agree("connect_timeout=60&channel_binding=prefer&keepalives=1", "true");
        agree("sslmode=require", "true");
        agree("sslmode=require&sslrootcert=db.pem", "true");
        agree("sslmode=require&sslrootcert=other.pem", "refused");
        agree("sslmode=prefer&sslrootcert=other.pem", "false");
        agree("sslmode=verify-ca&sslrootcert=other.pem", "refused");
        agree("sslmode=verify-full&sslrootcert=db.pem", "true");
        agree("sslmode=verify-full&sslrootcert=other.pem", "refused");
        agree("sslmode=verify-full&sslrootcert=db.pem&host=localhost&hostaddr=127.0.0.1", "refused");
        agree("sslmod=require", "refused");
        agree("channel_binding=require", "refused");
        site.write(".postgresql/root.crt", fs::read(site.path("other.pem")).unwrap());
        agree("sslmode=require", "refused");
    });
}

#[test]
fn a_certificate_that_rustls_will_not_take_is_refused_with_its_fault() {
    let request =
        "openssl req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=127.0.0.1 -keyout db.key";
    let site = Site::closed();
    let make = |script: String| succeed(Command::new("sh").args(["-c", &script]).current_dir(site.path("")));
    let refuses = |fault: &str| {
        with_tls(&site, |url| {
            let [evenload, psql] = ask_both(&site, &format!("{url}?sslmode=verify-ca&sslrootcert=db.pem"));
            let error = String::from_utf8(evenload.stderr).unwrap();
            assert!(psql.status.success() && error.contains(fault) && error.contains("CA:FALSE"), "{error}");
            assert!(ask_both(&site, url)[0].status.success());
        });
    };
    make(format!("{request} -x509 -addext basicConstraints=critical,CA:TRUE -out db.pem"));
    refuses("marked as an authority's");
    // From OpenSSL 3.2 on, version 1 must be asked for.
    make(format!(
        "{request} -x509v1 -out db.pem || {request} | openssl x509 -req -signkey db.key -out db.pem"
    ));
    refuses("X.509 version 1");
}

#[test]
fn the_password_file_is_searched_as_psql_searches_it() {
    let site = Site::closed();
    let role = r"CREATE ROLE ann LOGIN SUPERUSER PASSWORD 'a:b\c'";
    site.ok(&["database", "--", "psql", "-Xc", role, "-c", "CREATE DATABASE ann"]);
    let rules =
        site.write("pg_hba.conf", "local all all scram-sha-256\nhost all all 127.0.0.1/32 scram-sha-256\n");
    let folder = site.data_dir().join("postgres/data").display().to_string();
    let write = |name: &str, text: &str, mode| {
        fs::set_permissions(site.write(name, text), Permissions::from_mode(mode)).unwrap();
    };
    with_server(&site, &[format!("--hba-file={rules}")], |port| {
        let agree = |parameters: &str, lines: &str, mode, connects| {
            write(".pgpass", &lines.replace("SECRET", r"a\:b\\c"), mode);
            for output in ask_both(&site, &format!("postgres://?user=ann&port={port}&{parameters}")) {
                assert_eq!(output.status.success(), connects, "{parameters} with {lines}: {output:?}");
            }
        };
        let (socket, tcp) = (&*format!("host={folder}"), "host=127.0.0.1");
        agree(socket, &format!("localhost:*:*:*:wrong\n{folder}:{port}:*:ann:SECRET"), 0o600, true);
        agree(socket, "localhost:*:*:*:SECRET", 0o600, false);
        agree(tcp, "#*:*:*:*:wrong\n*:*:postgres:*:wrong\n*:*:ann:ann:SECRET:a remark\r\n", 0o600, true);
        agree(tcp, "*:*:*:*:wrong\n*:*:ann:ann:SECRET", 0o600, false);
        agree(tcp, "*:*:*:*:SECRET", 0o640, false);
        agree("host=127.0.0.1&dbname=postgres", "*:*:ann:*:SECRET", 0o600, false);
        // Debian's wrapper around psql sets PGHOST.
        agree("host=&hostaddr=127.0.0.1", "127.0.0.1:*:*:*:SECRET", 0o600, true);
        agree(
            "host=db.invalid&hostaddr=127.0.0.1",
            "127.0.0.1:*:*:*:wrong\ndb.invalid:*:*:*:SECRET",
            0o600,
            true,
        );
        agree("host=127.0.0.1&passfile=absent", "*:*:*:*:SECRET", 0o600, false);
        write("other", r"*:*:*:*:a\:b\\c", 0o600);
        agree("host=127.0.0.1&passfile=other", "*:*:*:*:wrong", 0o600, true);
    });
}
