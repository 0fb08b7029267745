# Makes certificates of every shape, beside a throwaway server's data. NAME.crt goes with NAME.key.
set -euo pipefail

request() {
  openssl req -new -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 \
    -keyout "$1.key" -out "$1.csr" -subj "/CN=$2"
}

# NAME COMMON-NAME SIGNER DAYS [EXTENSION]... With no extension it has version 1, in OpenSSL 3.0.
certificate() {
  request "$1" "$2"
  local options=(-CA "$3.crt" -CAkey "$3.key")
  [[ $3 != "$1" ]] || options=(-signkey "$1.key")
  if [[ $# -gt 4 ]]; then
    printf '%s\n' "${@:5}" >"$1.ext"
    options+=(-extfile "$1.ext")
  fi
  openssl x509 -req -in "$1.csr" -days "$4" -set_serial "$((++serial))" "${options[@]}" -out "$1.crt"
}

# A server sends its signers too.
with_signers() {
  for signer in "${@:2}"; do cat "$signer.crt" >>"$1.crt"; done
}

serial=1
authority=basicConstraints=critical,CA:TRUE
name=subjectAltName=DNS:db.test

certificate root Root root 2 $authority
certificate old-root 'Old root' old-root -1 $authority
certificate plain-root 'Plain root' plain-root 2
certificate twin Root twin 2 $authority
certificate middle Middle root 2 $authority,pathlen:0
certificate lower Lower middle 2 $authority
certificate fenced Fenced root 2 $authority 'nameConstraints=critical,permitted;DNS:other.test'

certificate own db.test own 2 $authority
certificate own-expired db.test own-expired -1 $name
certificate plain db.test root 2
certificate named other.test root 2 $name
certificate misnamed db.test root 2 subjectAltName=DNS:other.test
certificate wildcard any root 2 'subjectAltName=DNS:*.db.test'
certificate address db.test root 2 subjectAltName=IP:127.0.0.1
certificate common-address 127.0.0.1 root 2 $name
certificate expired db.test root -1 $name
certificate for-clients db.test root 2 $name extendedKeyUsage=clientAuth
certificate odd db.test root 2 $name 1.2.3.4=critical,ASN1:NULL
certificate under-old db.test old-root 2 $name
certificate under-plain db.test plain-root 2
certificate under-twin db.test twin 2 $name
certificate chained db.test middle 2 && with_signers chained middle
certificate unchained db.test middle 2 $name
certificate too-deep db.test lower 2 $name && with_signers too-deep lower middle
certificate under-leaf db.test named 2 $name && with_signers under-leaf named
certificate under-plain-leaf db.test address 2 && with_signers under-plain-leaf address
certificate outside db.test fenced 2 $name && with_signers outside fenced
certificate inside other.test fenced 2 subjectAltName=DNS:other.test && with_signers inside fenced
certificate client groundsel root 2
openssl req -new -x509 -nodes -newkey rsa:2048 -keyout rsa.key -out rsa.crt -subj /CN=db.test

touch revoked
printf '%s\n' '[ca]' default_ca=it '[it]' database=revoked default_md=sha256 default_crl_days=2 >ca.conf
openssl ca -config ca.conf -cert root.crt -keyfile root.key -revoke named.crt
openssl ca -config ca.conf -cert root.crt -keyfile root.key -gencrl -out root.crl
chown --reference=data ./*.key
