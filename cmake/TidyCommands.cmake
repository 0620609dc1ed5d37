# cmake -DINPUT=file -DOUTPUT=file -P TidyCommands.cmake
# Copies compile_commands.json without GCC's precompiled headers, which
# clang-tidy would try to read.
file(READ ${INPUT} commands)
string(REGEX REPLACE " -include [^\n]*cmake_pch\\.hxx(\\\\\")? -o " " -o " commands "${commands}")
file(WRITE ${OUTPUT} "${commands}")
