using System.Globalization;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
using static System.IO.Path;

namespace AuctionPlatform.Embedded;

/// <summary>PostgreSQL's part of a data folder, with the programs that fit it and the account that owns it.</summary>
internal sealed record ServerFolder(string Path, PostgresBinaries Binaries, ServerAccount Account)
{
    public const string User = "auction";

    private const string DraftPrefix = "postgres.draft-";

    // Written once, so that an operator can change them.
    private const string Tuning = """

        # AuctionPlatform: many small appends, and short queries.
        max_connections = 300
        shared_buffers = 256MB
        max_wal_size = 2GB
        checkpoint_timeout = 10min
        jit = off
        log_checkpoints = off

        """;

    public static string DataIn(string serverPath) => Combine(serverPath, "data");

    public static string LogIn(string serverPath) => Combine(serverPath, "server.log");

    public static string PidFileIn(string serverPath) => Combine(DataIn(serverPath), "postmaster.pid");

    /// <summary>Opens the folder, and makes the database if there is none.</summary>
    public static async Task<ServerFolder> OpenAsync(
        DataFolder folder,
        IEnumerable<string> installed,
        PortablePostgres portable,
        CancellationToken cancel
    )
    {
        var password = folder.DatabasePassword();
        var account = await ServerAccount.ForAsync(folder.ServerPath, cancel);
        var major = MajorVersion(folder.ServerPath);
        var binaries = await PostgresBinaries.FindAsync(installed, major, account, cancel)
            ?? await portable.GetAsync(major, account, cancel);
        var server = new ServerFolder(folder.ServerPath, binaries, account);
        if (major is null)
        {
            await server.InitialiseAsync(folder.Path, password, cancel);
        }

        await account.GiveAsync(server.Path, cancel);
        return server;
    }

    /// <summary>
    /// What postmaster.pid says, if it says that the server is ready. The file outlives a killed server.
    /// </summary>
    public static (int ProcessId, int Port)? ReadyServer(string serverPath)
    {
        return PidFileLines(serverPath) is [var processId, _, _, var port, _, _, _, "ready", ..]
            ? (int.Parse(processId, CultureInfo.InvariantCulture), int.Parse(port, CultureInfo.InvariantCulture))
            : null;
    }

    public static string[] PidFileLines(string serverPath) => ReadShared(PidFileIn(serverPath));

    public string EndOfLog() => string.Join(' ', ReadShared(LogIn(Path)).Where(line => line.Length > 0).TakeLast(6));

    private static string[] ReadShared(string path)
    {
        try
        {
            using var reader = new StreamReader(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
            );
            return reader.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries);
        }
        catch (IOException)
        {
            return [];
        }
    }

    private static int? MajorVersion(string serverPath)
    {
        if (!Directory.Exists(serverPath))
        {
            return null;
        }

        var path = Combine(DataIn(serverPath), "PG_VERSION");
        return int.TryParse(PrivateFile.Read(path), CultureInfo.InvariantCulture, out var major)
            ? major
            : throw new StartupException(
                $"{serverPath} is not a whole database: {path} is missing or damaged. "
                    + "Restore a backup into a new folder, named with --data."
            );
    }

    // The database is made under another name and then renamed, so a node that is killed meanwhile leaves no half of
    // one.
    private async Task InitialiseAsync(string parent, string password, CancellationToken cancel)
    {
        DeleteDrafts(parent);
        var draft = Combine(parent, $"{DraftPrefix}{Guid.NewGuid():N}");
        PrivateFolder.Create(draft);
        PrivateFile.Write(Combine(draft, "password"), password);
        await Account.GiveAsync(draft, cancel);

        using (var reachable = await AccountPath.OpenAsync(Account, draft, cancel))
        {
            string[] arguments =
            [
                "-D",
                DataIn(reachable.Path),
                "-U",
                User,
                "--pwfile",
                Combine(reachable.Path, "password"),
                "--auth=scram-sha-256",
                "--encoding=UTF8",
                "--locale=C",
            ];
            if (await Account.RunAsync(Binaries.Program("initdb"), arguments, cancel) is (false, var output))
            {
                throw new StartupException(
                    $"PostgreSQL could not make a database in {parent}: {output.ReplaceLineEndings(" ")}"
                        + WindowsPath.Advice(parent, Binaries.Folder)
                );
            }
        }

        File.Delete(Combine(draft, "password"));
        await using (var settings = new FileStream(Combine(DataIn(draft), "postgresql.conf"), FileMode.Append))
        {
            await settings.WriteAsync(System.Text.Encoding.ASCII.GetBytes(Tuning), cancel);
            settings.Flush(flushToDisk: true);
        }

        DirectoryHandle.Flush(draft);
        Directory.Move(draft, Path);
        DirectoryHandle.Flush(parent);
    }

    private static void DeleteDrafts(string parent)
    {
        foreach (var draft in Directory.GetDirectories(parent, $"{DraftPrefix}*"))
        {
            try
            {
                Directory.Delete(draft, recursive: true);
            }
            catch (IOException)
            {
                // A killed node's initdb is still writing there. It wastes some space and harms nothing.
            }
        }
    }
}
