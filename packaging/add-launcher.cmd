@echo off
rem Puts Floorapp in your Start menu, where this folder now stands.
setlocal
set "FLOORAPP_WINDOW=%~dp0floorapp-window.exe"
powershell -NoProfile -Command "$ErrorActionPreference = 'Stop'; $link = (New-Object -ComObject WScript.Shell).CreateShortcut((Join-Path ([Environment]::GetFolderPath('Programs')) 'Floorapp.lnk')); $link.TargetPath = $env:FLOORAPP_WINDOW; $link.Save(); 'Floorapp is in the Start menu.'"
