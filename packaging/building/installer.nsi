; Compiled by windows.py, which defines the upper-case names.
; It installs for one user, since engineers' machines seldom grant an administrator's rights.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh

!define CLASSES "Software\Classes"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\PDLDR"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\pdldr-gui.exe"

Name "PDLDR"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\PDLDR"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"

!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

VIProductVersion "${FOUR_NUMBERS}"
VIAddVersionKey "ProductName" "PDLDR"
VIAddVersionKey "ProductVersion" "${VERSION}"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "FileDescription" "PDLDR installer"
VIAddVersionKey "LegalCopyright" ""

; Windows lets no one write to a program that is running. Asked before anything is removed.
!macro StopIfRunning COMMAND
  ${If} ${FileExists} "$INSTDIR\${COMMAND}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${COMMAND}" a
    ${If} ${Errors}
      MessageBox MB_OK|MB_ICONSTOP "${COMMAND} is running. Close it, then try again." /SD IDOK
      Abort
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

!macro TellExplorerOfAssociations
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro StopIfRunning "pdldr-gui.exe"
  !insertmacro StopIfRunning "pdldr.exe"
  ReadRegStr $1 HKCU "${LISTING}" "InstallLocation"
  ${If} $1 == $INSTDIR
    ; An older version's libraries would be loaded with the new ones, and only its own uninstaller knows their names.
    ${If} ${FileExists} "$INSTDIR\uninstall.exe"
      ExecWait '"$INSTDIR\uninstall.exe" /S _?=$INSTDIR' $2
      ${If} $2 != 0
        MessageBox MB_OK|MB_ICONSTOP "The installed PDLDR could not be removed. Remove it, then try again." /SD IDOK
        Abort
      ${EndIf}
    ${EndIf}
  ${ElseIf} ${FileExists} "$INSTDIR\_internal\*.*"
  ${OrIf} ${FileExists} "$INSTDIR\uninstall.exe"
    MessageBox MB_OK|MB_ICONSTOP "This folder holds another program. Choose an empty folder." /SD IDOK
    Abort
  ${EndIf}
  ; First, so that an installation which is cut short is known as this program's, and can be repeated or removed.
  WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  File /r "${APPLICATION}\*"
  CreateShortcut "$SMPROGRAMS\PDLDR.lnk" "$INSTDIR\pdldr-gui.exe"

  WriteRegStr HKCU "${CLASSES}\.pdldr" "" "PDLDR.Project"
  WriteRegStr HKCU "${CLASSES}\PDLDR.Project" "" "PDLDR project"
  WriteRegStr HKCU "${CLASSES}\PDLDR.Project\DefaultIcon" "" '"$INSTDIR\pdldr-gui.exe",0'
  WriteRegStr HKCU "${CLASSES}\PDLDR.Project\shell\open\command" "" '"$INSTDIR\pdldr-gui.exe" "%1"'
  !insertmacro TellExplorerOfAssociations

  WriteRegStr HKCU "${LISTING}" "DisplayName" "PDLDR"
  WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTING}" "DisplayIcon" "$INSTDIR\pdldr-gui.exe"
  WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${LISTING}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro StopIfRunning "pdldr-gui.exe"
  !insertmacro StopIfRunning "pdldr.exe"
  ; By name, because the folder may also hold the user's own files.
  !include "${REMOVAL}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\PDLDR.lnk"

  ReadRegStr $0 HKCU "${CLASSES}\.pdldr" ""
  ${If} $0 == "PDLDR.Project"
    DeleteRegKey HKCU "${CLASSES}\.pdldr"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\PDLDR.Project"
  DeleteRegKey HKCU "${LISTING}"
  !insertmacro TellExplorerOfAssociations
SectionEnd
