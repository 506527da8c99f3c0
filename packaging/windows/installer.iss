; Inno Setup 6.3 or later. bundle.py compiles this, and defines Version, Folder, Icon and perhaps Signed.
; Everything goes to the user's own profile and registry, so no administrator is asked for.

#define Name "CPUE Workbench"
#define Program "{app}\CPUE Workbench.exe"
#define FileType "CPUEWorkbench.Project"

[Setup]
; Windows knows an upgrade by this id: it must never change.
AppId={{6C1F4B0E-52D7-4A39-9E83-7B2D0A5C91F4}
AppName={#Name}
AppVersion={#Version}
VersionInfoVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={userpf}\{#Name}
DisableDirPage=yes
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={#Program}
WizardStyle=modern
Compression=lzma2
SolidCompression=yes
#ifdef Signed
SignTool=signer
#endif

[InstallDelete]
; Libraries left from an older version could be loaded by this one.
Type: filesandordirs; Name: "{app}\_internal"
Type: filesandordirs; Name: "{app}\licences"

[Files]
Source: "{#Folder}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Tasks]
Name: desktopicon; Description: "Put a shortcut on the desktop"; Flags: unchecked

[Icons]
Name: "{userprograms}\{#Name}"; Filename: "{#Program}"; WorkingDir: "{userdocs}"
Name: "{userdesktop}\{#Name}"; Filename: "{#Program}"; WorkingDir: "{userdocs}"; Tasks: desktopicon

[Registry]
Root: HKCU; Subkey: "Software\Classes\.cpue"; ValueType: string; ValueData: "{#FileType}"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKCU; Subkey: "Software\Classes\{#FileType}"; ValueType: string; ValueData: "{#Name} project"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\{#FileType}\DefaultIcon"; ValueType: string; ValueData: "{#Program},0"
Root: HKCU; Subkey: "Software\Classes\{#FileType}\shell\open\command"; ValueType: string; ValueData: """{#Program}"" ""%1"""

[Run]
Filename: "{#Program}"; Description: "Start {#Name}"; Flags: nowait postinstall skipifsilent
