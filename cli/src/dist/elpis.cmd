@echo off
rem Runs Elpis on the java of JAVA_HOME or PATH. ELPIS_JAVA_OPTS adds JVM flags.
setlocal
set "ELPIS_JAVA=java"
if defined JAVA_HOME set "ELPIS_JAVA=%JAVA_HOME%\bin\java"
"%ELPIS_JAVA%" "@%~dp0..\lib\jvm.options" -XX:+UseSerialGC %ELPIS_JAVA_OPTS% -cp "%~dp0..\lib\*" dev.elpis.cli.Main %*
exit /b %ERRORLEVEL%
