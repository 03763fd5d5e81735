use super::*;

fn read(url: &str, variables: &[(&str, &str)], allow_plaintext: bool) -> Result<DatabaseAddress, StoreError> {
    let variable =
        |name: &str| variables.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).to_owned());
    DatabaseAddress::from_url(url, &variable, allow_plaintext)
}

fn mode(url: &str, allow_plaintext: bool) -> Result<PgSslMode, StoreError> {
    read(url, &[], allow_plaintext).map(|address| address.options.get_ssl_mode())
}

#[test]
fn tls_is_required_beyond_loopback_unless_plaintext_is_allowed() {
    let plain = "postgres://db.invalid/x?sslmode=disable";
    assert!(matches!(mode(plain, false), Err(StoreError::Plaintext(_))));
    assert!(matches!(mode(plain, true), Ok(PgSslMode::Disable)));
    let preferred = read("postgres://db.invalid/x?sslmode=prefer", &[], false).unwrap();
    assert!(matches!((preferred.options.get_ssl_mode(), preferred.fallback), (PgSslMode::Require, None)));
    assert!(matches!(mode("postgres://localhost/x?sslmode=disable", false), Ok(PgSslMode::Disable)));
    assert!(matches!(mode("postgres:///x?host=/run/pg&sslmode=require", false), Ok(PgSslMode::Disable)));
}

#[test]
fn hostaddr_decides_where_a_connection_goes() {
    let url = "postgres://localhost/x?hostaddr=192.0.2.1&sslmode=disable";
    assert!(matches!(mode(url, false), Err(StoreError::Plaintext(host)) if host == "192.0.2.1"));
}

#[test]
fn the_url_comes_before_the_variables_and_a_plus_is_a_plus() {
    let variables = [("PGUSER", "other"), ("PGPORT", "6543"), ("PGDATABASE", "other")];
    let options = read("postgresql://a+b%40c@[::1]?dbname=x+y%20z", &variables, false).unwrap().options;
    assert_eq!(
        (options.get_username(), options.get_port(), options.get_database()),
        ("a+b@c", 6543, Some("x+y z"))
    );
    assert_eq!(options.get_host(), "::1");
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name_and_no_password_is_quoted() {
    for (url, variables, cause) in [
        ("mysql://me:secret@db.invalid", &[][..], "not like postgres://"),
        ("postgres://me:secret@db.invalid:port", &[], "port"),
        ("postgres://me:sec@secret@db.invalid", &[], "%40"),
        ("postgres://me:100%secret@db.invalid", &[], "%25"),
        ("postgres://me:secret@db.invalid?sslmod=require", &[], "no parameter \"sslmod\""),
        ("postgres://db.invalid?sslmode=verify_full", &[], "sslmode=verify_full"),
        ("postgres://db.invalid?channel_binding=require", &[], "channel_binding=require"),
        ("postgres://db.invalid?sslpassword=secret", &[], "sslpassword"),
        ("postgres://a.invalid,b.invalid/x", &[], "one host"),
        ("postgres://db.invalid?sslmode=verify-ca", &[], "needs sslrootcert"),
        ("postgres://db.invalid?sslmode=require&sslrootcert=/no/such.pem", &[], "/no/such.pem"),
        ("postgres://db.invalid?sslmode=require&sslrootcert=system", &[], "verify-full"),
        ("postgres://db.invalid", &[("PGSSLMODE", "verify")], "PGSSLMODE=verify"),
        ("postgres://db.invalid", &[("PGSERVICE", "mine")], "PGSERVICE"),
    ] {
        let Err(error @ StoreError::BadUrl(_)) = read(url, variables, false) else { panic!("{url}") };
        assert!(error.to_string().contains(cause) && !error.to_string().contains("secret"), "{error}");
    }
}

#[test]
fn the_default_socket_is_localhost_to_the_password_file() {
    let key = password_file::host_key;
    assert_eq!([key(None), key(Some("/srv/sockets"))], ["localhost", "/srv/sockets"]);
    let defaults = ["/var/run/postgresql", "/tmp"].map(|folder| key(Some(folder)));
    assert!(defaults == ["localhost", "/tmp"] || defaults == ["/var/run/postgresql", "localhost"]);
}
