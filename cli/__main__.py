from chromadb_music.cli import main

main()
