from floorapp.cli.main import run

run()
