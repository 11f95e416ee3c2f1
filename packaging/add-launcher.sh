#!/bin/sh
# Puts Floorapp in the applications menu, where this folder now stands: for everyone if run as root, else for you.
set -eu
folder=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
case $folder in
*[\"\`\$\\%=]*)
    printf '%s\n' "A launcher cannot name $folder. Move it to a path with none of \" \` \$ \\ % = and try again." >&2
    exit 1
    ;;
esac
if [ "$(id -u)" = 0 ]; then shared=/usr/local/share; else shared=$HOME/.local/share; fi
menu=${XDG_DATA_HOME:-$shared}/applications
umask 022
mkdir -p "$menu"
cat >"$menu/floorapp.desktop" <<END
[Desktop Entry]
Type=Application
Name=Floorapp
Comment=Rule on obviously wrong options trades
Exec="$folder/floorapp" %f
Icon=$folder/_internal/floorapp/resources/icons/floorapp.png
Terminal=false
Categories=Office;Finance;
StartupWMClass=Floorapp
END
echo "Floorapp is in the applications menu. To take it out, delete $menu/floorapp.desktop."
