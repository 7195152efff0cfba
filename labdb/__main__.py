from labdb.cli import main

main(prog_name="labdb")
