; Installs Wythe for one user, with no administrator's rights. scripts/package gives VERSION, FILES and OUTPUT.

; Debian's NSIS can make a 64-bit installer, which needs no 32-bit Wine to be tried.
!if /FileExists "${NSISDIR}\Stubs\zlib-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor zlib

!include MUI2.nsh
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Wythe"

Name "Wythe"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Wythe"
InstallDirRegKey HKCU "${LISTING}" InstallLocation

!define MUI_ICON "..\wythe.ico"
!define MUI_UNICON "..\wythe.ico"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_RUN "$INSTDIR\wythe.exe"
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section "Wythe"
  SectionIn RO
  SetOutPath "$INSTDIR"
  File /r "${FILES}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Wythe.lnk" "$INSTDIR\wythe.exe"

  WriteRegStr HKCU "${LISTING}" DisplayName "Wythe"
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "$INSTDIR\wythe.exe"
  WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1
SectionEnd

Section "Open IFC files with Wythe"
  ExecWait '"$INSTDIR\wythe.exe" register'
SectionEnd

; Settings stay. Files go by name, so that any which the user has put beside them stay too.
Section Uninstall
  ; A program that is running cannot be opened for writing.
  ClearErrors
  FileOpen $0 "$INSTDIR\wythe.exe" a
  IfErrors 0 +2
    Abort "Wythe is running. Close it, and uninstall again."
  FileClose $0
  ExecWait '"$INSTDIR\wythe.exe" unregister'
  Delete "$INSTDIR\wythe.exe"
  Delete "$INSTDIR\README.md"
  Delete "$INSTDIR\CONTRIBUTING.md"
  Delete "$INSTDIR\LICENSE-MIT"
  Delete "$INSTDIR\LICENSE-APACHE"
  Delete "$INSTDIR\THIRD-PARTY.txt"
  Delete "$INSTDIR\uninstall.exe"
  RMDir /r "$INSTDIR\docs"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Wythe.lnk"
  DeleteRegKey HKCU "${LISTING}"
SectionEnd
