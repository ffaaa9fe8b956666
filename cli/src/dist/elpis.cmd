@echo off
rem Runs Elpis on the java of JAVA_HOME or PATH. ELPIS_JAVA_OPTS, or else JAVA_OPTS, adds JVM flags.
setlocal
set "ELPIS_JAVA=java"
if defined JAVA_HOME set "ELPIS_JAVA=%JAVA_HOME%\bin\java"
"%ELPIS_JAVA%" -version 2>&1 | findstr /r /c:"version .1\." /c:"version .9" /c:"version .1[0-6][^0-9]" >nul
if not errorlevel 1 (
    echo elpis: this Java is too old, and Elpis needs 17 or later; install a newer JDK, or set JAVA_HOME to one 1>&2
    exit /b 2
)
if not defined ELPIS_JAVA_OPTS set ELPIS_JAVA_OPTS=%JAVA_OPTS%
rem The JVM refuses to start with two collectors.
set "ELPIS_COLLECTOR=-XX:+UseSerialGC"
set | findstr /b /i "ELPIS_JAVA_OPTS= JAVA_TOOL_OPTIONS= JDK_JAVA_OPTIONS= _JAVA_OPTIONS=" | findstr /r /c:"-XX:+Use[A-Za-z0-9]*GC" >nul
if not errorlevel 1 set "ELPIS_COLLECTOR="
"%ELPIS_JAVA%" "@%~dp0..\lib\jvm.options" %ELPIS_COLLECTOR% %ELPIS_JAVA_OPTS% -cp "%~dp0..\lib\*" dev.elpis.cli.Main %*
exit /b %ERRORLEVEL%
