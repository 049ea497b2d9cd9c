//! The real binary and a real file system, driven by the shell.
#![cfg(unix)]

use std::process::Command;

use tempfile::TempDir;

/// Runs a script in an empty folder, and gives all that it prints.
fn shell(script: &str) -> String {
    let folder = TempDir::new().unwrap();
    let output = Command::new("bash")
        .args(["-c", &format!("exec 2>&1; slti() {{ \"$SLTI\" \"$@\"; }}; {script}")])
        .env_clear()
        .envs([("PATH", "/usr/bin:/bin"), ("SLTI", env!("CARGO_BIN_EXE_slti"))])
        .current_dir(&folder)
        .output()
        .unwrap();
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn homework_survives_a_save_even_if_none_of_it_parses() {
    let script = "echo 'def a = (' > hw.slti; slti hw.slti -e ':save hw.slti' 2>&1 | grep -c +force; cat hw.slti; ls";
    assert_eq!(shell(script), "1\ndef a = (\nhw.slti\n");
}

#[test]
fn saving_to_the_output_adds_to_it() {
    for save in [":save /dev/stdout", ":save +force /dev/stdout", ":save +force log"] {
        let shown = shell(&format!(
            "echo old > log; slti -e ':type z' -e '{save}' >> log; cut -c-15 log; ls"
        ));
        assert_eq!(shown, "old\nℕ\n-- Declarations\nlog\n", "{save}");
    }
}

#[test]
fn links_are_followed_and_kept() {
    let save = "slti -e 'def a = 1' -e ':save +force link' >/dev/null";
    let dangling = format!("mkdir d; ln -s d/real link; {save}; readlink link; tail -n1 d/real");
    assert_eq!(shell(&dangling), "d/real\ndef a = 1\n");
    for old in ["echo mine", "seq 1000"] {
        let hard = format!(
            "{old} > real; ln real link; {save}; cmp real link; tail -n1 real; {old} | cmp - link.~1~"
        );
        assert_eq!(shell(&hard), "def a = 1\n");
    }
}

#[test]
fn a_hard_link_is_the_same_file_to_a_reload() {
    let script = "echo 'a = 1' > f; ln f g; slti f -e 'a = suc a' -e ':save +force g' -e :reload -e a | tail -n1";
    assert_eq!(shell(script), "2 : ℕ\n");
}

#[test]
fn a_backup_has_the_old_bytes_and_permissions() {
    let script = r"printf '\xff\xfea\0' | tee copy > f; chmod 600 f; slti -e ':save +force f'; cmp copy f.~1~; ls -l f* | cut -c-10";
    assert_eq!(shell(script), "note: the old text of `f` is in `f.~1~`\n-rw-------\n-rw-------\n");
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_text() {
    for link in ["true", "ln f g"] {
        let script = format!(
            "echo mine > f; {link}; (ulimit -f 1; slti -e ':load church' -e ':save +force f' 2>&1 | grep -c 'cannot write'); cat f; ls -A | grep -c slti"
        );
        assert_eq!(shell(&script), "1\nmine\n0\n");
    }
}

/// Only root can make another user's file. Anyone else gets one that only their group may write.
#[test]
#[cfg(target_os = "linux")]
fn a_file_needs_write_access_even_in_a_shared_folder() {
    let script = r#"chmod 777 .; cp "$SLTI" bin; echo theirs | tee closed > open; chmod 464 closed; chmod 666 open
        [ "$(id -u)" = 0 ] && as='setpriv --reuid=65534 --regid=65534 --clear-groups'
        $as ./bin -e ':save +force closed' -e ':save +force open' 2>&1 | grep -c 'Permission denied'
        cat closed open.~1~; cut -c-15 open; [ -O open ] && ls"#;
    assert_eq!(shell(script), "1\ntheirs\ntheirs\n-- Declarations\nbin\nclosed\nopen\nopen.~1~\n");
}

#[test]
fn a_pipe_keeps_its_declarations_through_a_reload() {
    assert_eq!(shell("slti <(echo 'def a = 1') -e :reload -e a"), "1 : ℕ\n");
    assert_eq!(
        shell("mkfifo p; echo 'def a = 1' > p & timeout 60 $SLTI p -e :reload -e a"),
        "1 : ℕ\n"
    );
}

#[test]
fn the_editor_is_run_as_git_runs_it() {
    let script = r#"mkdir bin 'a b'; printf '#!/bin/sh\necho "def a = $#" > "$1"\n' > bin/ed1; chmod +x bin/ed1; cp bin/ed1 'a b'
        for editor in '~/bin/ed1' '$HOME/bin/ed1' "'a b/ed1'" "$PWD/a b/ed1"; do
            rm -f f; HOME=$PWD EDITOR=$editor slti -e ':edit f' -e a
        done"#;
    assert_eq!(shell(script), "1 : ℕ\n".repeat(4));
}

#[test]
fn colour_can_be_forced_from_the_environment() {
    let coloured = |settings: &str| shell(&format!("{settings} slti -e z")).contains('\u{1b}');
    assert!(coloured("CLICOLOR_FORCE=1"));
    assert!(!coloured("CLICOLOR_FORCE=0") && !coloured("CLICOLOR_FORCE=1 NO_COLOR=1"));
}

#[test]
#[ignore = "needs jq"]
fn jq_reads_a_deep_derivation_as_the_manual_says() {
    let trace = |depth: usize| {
        format!("slti --json -e ':trace {}z{}'", "suc (".repeat(depth), ")".repeat(depth))
    };
    assert_eq!(shell(&format!("{} | jq .ok", trace(27))), "true\n");
    let streamed = format!("{} | jq --stream 'select(.[0] == [\"ok\"])[1]'", trace(70));
    assert_eq!(shell(&streamed), "true\n");
}

#[test]
#[ignore = "needs patch and iconv"]
fn a_diff_writes_nothing_and_patch_applies_it() {
    for save in ["cat", r"sed 's/$/\r/'", r"tr '\n' '\r'", "head -c -1", "iconv -f UTF-8 -t UTF-16"]
    {
        let script = format!(
            "{{ echo 'k = λx. x'; seq 9; echo 'cons z nil'; }} | {save} | tee 'a b' old > new
             slti --fix --diff 'a b' > diff; echo $?; cmp 'a b' old
             slti --fix new | head -n1; patch -s -p0 < diff; cmp 'a b' new; slti --fix --diff 'a b'; echo $?"
        );
        assert_eq!(shell(&script), "1\nnew: 3 additions in 2 items\n0\n", "{save}");
    }
}

#[test]
fn a_revision_keeps_links_and_permissions_and_leaves_nothing_behind() {
    let script = "echo 'id [ℕ] z' > f; chmod 640 f; ln -s f link; slti --erase link; readlink link; cat f
                  ls -lA | grep -c -- -rw-r-----; ls -A; chmod 440 f; slti --annotate f | cat; cat f";
    let refusal = "error[file]: cannot write `f`: it is read-only\n --> f:1:1\n";
    let shown = shell(script);
    assert!(
        shown.starts_with(&format!(
            "link: 1 annotation erased in 1 item\nf\nid z\n1\nf\nlink\n{refusal}"
        )),
        "{shown}"
    );
    assert!(shown.ends_with("\nid z\n"), "{shown}");
}

#[test]
#[ignore = "needs git"]
fn git_applies_a_diff_as_the_manual_says() {
    let script = "git init -q . 2>/dev/null; mkdir sub; echo 'cons z nil' | tee sub/x.slti sub/y.slti > sub/z.slti
                  slti --fix --diff sub/x.slti ./sub/y.slti | git apply -p0
                  cd sub; slti --fix --diff z.slti | git apply -p0; cat *";
    assert_eq!(shell(script), "cons z (nil [Nat])\n".repeat(3));
}

#[test]
fn saves_at_the_same_time_all_keep_their_text() {
    let script = "for n in $(seq 12); do slti -e \"def a = $n\" -e ':save s.slti' >/dev/null & done
                  wait; cat s.slti* | grep '^def a' | sort -u | wc -l";
    assert_eq!(shell(script).trim(), "12");
}

#[test]
#[ignore = "needs acl and attr"]
#[cfg(target_os = "linux")]
fn a_write_keeps_access_lists_and_attributes() {
    let script = "echo 'cons z nil' | tee f > plain; chmod 600 f; setfacl -m u:65534:rw f; setfattr -n user.tag -v mine f
        setfacl -d -m u:65533:rw .; look() { getfacl -cn $1; getfattr -d $1 | grep =; }
        look f > f.was; look plain > plain.was; grep -c '65534\\|mine' f.was
        slti --fix f plain >/dev/null; slti -e ':save +force f' >/dev/null
        look f | cmp - f.was; look f.~1~ | cmp - f.was; look plain | cmp - plain.was; cat plain";
    assert_eq!(shell(script), "2\ncons z (nil [Nat])\n");
}

/// A library that is loaded first stands in for the file system.
#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_write_goes_on_where_syncing_is_unsupported_but_not_where_it_fails() {
    let script = r#"for error in ENOTSUP EINVAL EIO; do
            printf '#include <errno.h>\nint fsync(int f) { errno = %s; return -1; }' $error | cc -shared -fPIC -xc - -o lib.so
            echo 'cons z nil' > f; LD_PRELOAD=./lib.so slti --fix f >/dev/null 2>&1; cat f
        done"#;
    assert_eq!(shell(script), "cons z (nil [Nat])\ncons z (nil [Nat])\ncons z nil\n");
}

#[test]
fn an_editor_is_given_paths_in_its_workspace_even_behind_a_link() {
    let script = r#"mkdir -p real/lib; ln -s real link; echo 'def a = 1' > real/lib/a.slti
        send() { printf 'Content-Length: %d\r\n\r\n%s' ${#1} "$1"; }; main="{\"uri\":\"file://$PWD/link/m.slti\""
        { send '{"id":1,"method":"initialize","params":{"capabilities":{},"rootUri":"file://'$PWD'/link"}}'
          send '{"method":"textDocument/didOpen","params":{"textDocument":'$main',"languageId":"slti","version":0,"text":":load lib/a\na"}}}'
          send '{"id":2,"method":"textDocument/definition","params":{"textDocument":'$main'},"position":{"line":1,"character":0}}}'
        } | slti --lsp | grep -o '[a-z]*/lib/a.slti'"#;
    assert_eq!(shell(script), "link/lib/a.slti\n");
}
