from zoneframe.cli import main

main()
