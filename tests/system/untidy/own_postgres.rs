//! A Postgres of the user's own: its certificates, its pooler and its rights.

use std::fs::{self, Permissions};
use std::net::TcpStream;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};

use nix::sys::signal::Signal;
use nix::unistd::Uid;

use crate::support::instances::tiny;
use crate::support::{Process, Site, free_port, succeed, wait_until};

const IS_ENCRYPTED: &str = "SELECT ssl::text FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

/// A server with TLS, made from an embedded one's programs and data. It serves `db.pem` and `db.key`.
fn with_tls(site: &Site, test: impl FnOnce(&str)) {
    let bin = site.ok(&["database", "--", "sh", "-c", "command -v postgres"]);
    let cluster = site.data_dir().join("postgres/data");
    let owner = cluster.metadata().unwrap();
    [site.path(""), site.data_dir()]
        .iter()
        .for_each(|path| fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap());
    fs::set_permissions(site.path("db.key"), Permissions::from_mode(0o600)).unwrap();
    chown(site.path("db.key"), Some(owner.uid()), None).unwrap();
    let (port, mut postgres) = (free_port(), Command::new(bin.trim()));
    postgres.current_dir("/").uid(owner.uid()).gid(owner.gid()).arg("-D").arg(&cluster);
    postgres.args(["-l", "-k", "", "-h", "127.0.0.1", "-p", &port.to_string()]);
    postgres.args(
        [("cert", "db.pem"), ("key", "db.key")]
            .map(|(kind, file)| format!("--ssl-{kind}-file={}", site.path(file).display())),
    );
    let mut server = site.start(postgres);
    server.wait_for_log("ready to accept");
    test(&format!("postgres://evenload@127.0.0.1:{port}/postgres"));
    server.signal(Signal::SIGINT);
    assert_eq!(server.exit_code(), 0);
}

/// Asks evenload and psql the same, where the system trusts `db.pem`.
fn ask_both(site: &Site, url: &str) -> [Output; 2] {
    let mut psql = Command::new("psql");
    psql.args(["-X", "--csv", "-c", IS_ENCRYPTED, url]).current_dir(site.path(""));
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

/// As it is installed, but for where it listens and whom it lets in.
fn pgbouncer(site: &Site, server_port: u16, mode: &str) -> (Process, String) {
    let (port, users) = (free_port(), site.write("users.txt", "\"evenload\" \"\"\n"));
    let configuration = format!(
        "[databases]\n* = host=127.0.0.1 port={server_port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}
unix_socket_dir =\nauth_type = trust\nauth_file = {users}\npool_mode = {mode}\n"
    );
    fs::set_permissions(site.path(""), Permissions::from_mode(0o755)).unwrap();
    let mut command = Command::new("pgbouncer");
    command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
    if Uid::effective().is_root() {
        command.uid(65534).gid(65534);
    }
    command.arg(site.write("pgbouncer.ini", configuration));
    let process = site.start(command);
    wait_until("PgBouncer", || TcpStream::connect(("127.0.0.1", port)).is_ok());
    (process, format!("postgres://evenload@127.0.0.1:{port}/postgres"))
}

#[test]
fn pgbouncer_works_in_session_mode_and_transaction_mode_is_named() {
    let mut site = Site::closed();
    site.open(&["--no-migrate"]);
    let (link, file) = (site.database_proxy(), site.write("tiny.jsonl", tiny(20)));
    let run = |code, name, url: &str| {
        site.fails(
            code,
            &["run", "--name", name, "--instances", &file, "--methods", "bnb", "--database-url", url],
        )
    };
    let (_sharing, url) = pgbouncer(&site, link.port, "transaction");
    assert!(run(1, "refused", &url).contains("pool_mode = session"));
    assert_eq!(site.count("pg_namespace WHERE nspname = 'store'"), 0);
    let (_in_sessions, url) = pgbouncer(&site, link.port, "session");
    for name in ["first", "second"] {
        run(0, name, &url);
    }
    assert_eq!(site.count("results WHERE certified"), 40);
}

#[test]
fn missing_rights_are_named_and_the_manuals_grants_are_enough() {
    let mut site = Site::closed();
    site.open(&["--no-migrate"]);
    site.sql("CREATE ROLE study_owner LOGIN; CREATE ROLE study_reader LOGIN; CREATE ROLE study_writer LOGIN");
    let file = site.write("tiny.jsonl", tiny(2));
    let as_role = |code, role: &str, args: &[&str]| {
        let url = site.database_url.replace("user=evenload", &format!("user=study_{role}"));
        site.fails(code, &[args, &["--database-url", &url]].concat())
    };
    let run = |name| ["run", "--name", name, "--instances", &file, "--methods", "bnb"];
    let grant = |role: &str| {
        let lines = include_str!("../../../docs/database.md").lines();
        let grants =
            lines.filter(|line| line.starts_with("GRANT") && line.contains(&format!("study_{role}")));
        site.sql(&grants.collect::<String>().replace("DATABASE study", "DATABASE postgres"));
    };
    assert!(as_role(1, "owner", &run("c")).contains("lacks a right: permission denied for"));
    grant("owner");
    as_role(0, "owner", &run("c"));

    assert!(as_role(1, "reader", &["report", "c"]).contains("lacks a right: permission denied for"));
    grant("reader");
    for command in [
        &["report", "c"][..],
        &["campaign", "status", "c"],
        &["sql", "TABLE instances"],
        &["verify", "--campaign", "c"],
    ] {
        as_role(0, "reader", command);
    }
    assert!(
        as_role(1, "reader", &["coordinator", "--listen", "127.0.0.1:0"])
            .contains("study_reader may not INSERT store.")
    );
    grant("writer");
    as_role(0, "writer", &run("d"));
}
