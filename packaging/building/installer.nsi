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

; By name, because the folder may also hold the user's own files.
!macro RemoveApplication
  ${If} ${FileExists} "$INSTDIR\pdldr-gui.exe"
    ClearErrors
    Delete "$INSTDIR\pdldr-gui.exe"
    ${If} ${Errors}
      MessageBox MB_OK|MB_ICONSTOP "Close PDLDR, then try again." /SD IDOK
      Abort
    ${EndIf}
    Delete "$INSTDIR\pdldr.exe"
    Delete "$INSTDIR\${LICENCES}"
    RMDir /r "$INSTDIR\_internal"
  ${EndIf}
!macroend

!macro TellExplorerOfAssociations
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  ; Libraries left by an older version would be loaded with the new ones.
  !insertmacro RemoveApplication
  SetOutPath "$INSTDIR"
  File /r "${APPLICATION}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\PDLDR.lnk" "$INSTDIR\pdldr-gui.exe"

  WriteRegStr HKCU "${CLASSES}\.pdldr" "" "PDLDR.Project"
  WriteRegStr HKCU "${CLASSES}\PDLDR.Project" "" "PDLDR project"
  WriteRegStr HKCU "${CLASSES}\PDLDR.Project\DefaultIcon" "" '"$INSTDIR\pdldr-gui.exe",0'
  WriteRegStr HKCU "${CLASSES}\PDLDR.Project\shell\open\command" "" '"$INSTDIR\pdldr-gui.exe" "%1"'
  !insertmacro TellExplorerOfAssociations

  WriteRegStr HKCU "${LISTING}" "DisplayName" "PDLDR"
  WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTING}" "DisplayIcon" "$INSTDIR\pdldr-gui.exe"
  WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${LISTING}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RemoveApplication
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
