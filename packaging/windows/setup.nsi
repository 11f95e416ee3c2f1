; Installs the bundle for the user who runs it, with no administrator's rights. docs/packaging.md says how to build it.
Unicode true
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
ManifestLongPathAware true
SetCompressor zlib

!include MUI2.nsh
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\Floorapp"
!define MUI_ICON "../../resources/icons/floorapp.ico"
!define MUI_UNICON "../../resources/icons/floorapp.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\floorapp-window.exe"

Name "Floorapp ${VERSION}"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Floorapp"
InstallDirRegKey HKCU "${UNINSTALL}" InstallLocation

!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows will not open a running program for writing, which shows that it runs.
!macro RequireClosed program
    ${If} ${FileExists} "$INSTDIR\${program}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${program}" a
        ${If} ${Errors}
            MessageBox MB_ICONSTOP "Floorapp is running. Close it, and try again." /SD IDOK
            SetErrorLevel 1
            Quit
        ${EndIf}
        FileClose $0
    ${EndIf}
!macroend

; Only what an installer put there. The desk is kept elsewhere, and is never touched.
!macro RemoveProgram
    !insertmacro RequireClosed floorapp.exe
    !insertmacro RequireClosed floorapp-window.exe
    ${If} ${FileExists} "$INSTDIR\floorapp.exe"
        RMDir /r "$INSTDIR\_internal"
        RMDir /r "$INSTDIR\licences"
        Delete "$INSTDIR\floorapp.exe"
        Delete "$INSTDIR\floorapp-window.exe"
    ${EndIf}
!macroend

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${BUNDLE}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\Floorapp.lnk" "$INSTDIR\floorapp-window.exe"
    WriteRegStr HKCU "${UNINSTALL}" DisplayName "Floorapp"
    WriteRegStr HKCU "${UNINSTALL}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL}" DisplayIcon "$INSTDIR\floorapp-window.exe"
    WriteRegStr HKCU "${UNINSTALL}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL}" NoRepair 1
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Floorapp.lnk"
    DeleteRegKey HKCU "${UNINSTALL}"
SectionEnd
