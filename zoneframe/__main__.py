from zoneframe.apps.cli.app import main

main()
