# shellcheck shell=sh disable=SC2154,SC2086
# Adds to the server's arguments, "$@", the defaults that the image's option files leave open. Only the server knows
# which files and groups it reads, so it is asked.
#   defaults  lines of an argument and its rivals
#   pins      arguments that overrule those files
mysqld=$1
case $mysqld in *mysqld | *mariadbd) ;; *) mysqld=$(command -v mariadbd || command -v mysqld) ;; esac
# With --no-defaults MySQL ignores --print-defaults, and --version then keeps it from starting.
names=$(
  for argument; do
    shift
    case $argument in --no-defaults | --defaults-*) set -- "$@" "$argument" ;; esac
  done
  "$mysqld" "$@" --print-defaults --version 2>/dev/null | tr '\n_A-Z' ' \055a-z' |
    sed -E 's/(^| )--(loose-)?(skip-|enable-|disable-)?/ --/g; s/=/ /g'
)
while read -r argument rivals; do
  for rival in $rivals; do
    case $names in *" --$rival"*) continue 2 ;; esac
  done
  set -- "$@" $argument
done <<END
$defaults
END
for argument in $pins; do
  name=${argument%=*}
  case $names in *" --${name#--} "* | *" --${name#--skip-} "*) set -- "$@" "$argument" ;; esac
done
