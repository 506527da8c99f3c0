#!/bin/sh
# Gives this user a menu entry for the program in the folder above, and has it open .cpue files.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
cp "$here/cpue-workbench.xml" "$data/mime/packages/"
cp "$here/cpue-workbench.svg" "$data/icons/hicolor/scalable/apps/"

# A desktop entry escapes twice, for the quoted argument and then for the string, and reserves the percent sign.
program=$(printf '%s' "${here%/*}/cpue-workbench" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    grep -v '^Exec=' "$here/cpue-workbench.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} >"$data/applications/cpue-workbench.desktop"

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "CPUE Workbench is in the menu. Run this again if you move its folder."
