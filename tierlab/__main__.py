from tierlab.cli import main

main(prog_name="tierlab")
