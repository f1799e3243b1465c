using System.CommandLine;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server;
using Microsoft.Extensions.Logging;
using Backups = AuctionPlatform.EventStore.Backups;

namespace AuctionPlatform.Cli;

/// <summary>The commands that work on a database directly.</summary>
internal static class MaintenanceCommands
{
    public const int Percent = 100;

    private const string RevivedKeys =
        "Warning: every account is as it was at the backup. A key that was replaced or revoked since then works again, "
        + "and so does a suspended bidder's. Replace those keys before you let callers in.";

    public static Command Rebuild() =>
        Bind(
                new("rebuild", "Compute the lists, statements and feed again from the events. Nodes may keep running."),
                (call, site, cancel) => RebuildAsync(Shell.Of(call), site, cancel)
            )
            .WithExamples("auction rebuild", "auction rebuild --data ./auction-data");

    public static Command Backup()
    {
        var file = new Argument<string>("file") { Description = "The file to write." };
        var command = new Command("backup", "Copy every event to a file, still sealed. Nodes may keep running.")
        {
            file,
        };
        return Bind(command, (call, site, cancel) =>
                BackupAsync(Shell.Of(call), site, call.GetRequiredValue(file), cancel)
            )
            .WithExamples("auction backup auction.backup");
    }

    public static Command Restore()
    {
        var file = new Argument<string>("file") { Description = "The backup to read." };
        var command = new Command(
            "restore",
            "Load a backup into an empty database. It needs the backup's AUCTION_MASTER_KEY."
        )
        {
            file,
        };
        return Bind(command, (call, site, cancel) =>
                RestoreAsync(Shell.Of(call), site, call.GetRequiredValue(file), cancel)
            )
            .WithExamples("auction restore auction.backup --data ./restored");
    }

    /// <summary>Makes a command work on the database that its flags name, and print what the work returns.</summary>
    public static Command Bind(Command command, Func<ParseResult, Site, CancellationToken, Task<string>> run)
    {
        var storage = new StorageFlags();
        command.SetAction(
            async (call, cancel) =>
            {
                await using var site = storage.Read(call);
                var summary = await run(call, site, cancel);
                Shell.Of(call).Output.WriteLine(summary);
            }
        );
        return command.With(storage.Options);
    }

    private static async Task<string> RebuildAsync(Shell shell, Site site, CancellationToken cancel)
    {
        using var loggers = Warnings();
        await using var database = ServerDatabase.Connect(await site.JoinAsync(cancel), site.MasterKey(), loggers);
        await Schema.CheckAsync(database);
        using var progress = new ProgressLine(shell, "Rebuilding", Percent);
        var position = await ReadModelRebuild.RunAsync(database, Until(progress, cancel));
        return $"Rebuilt the read models from the events up to position {position:N0}.";
    }

    private static async Task<string> BackupAsync(Shell shell, Site site, string path, CancellationToken cancel)
    {
        await using var source = Database.Connect(await site.JoinAsync(cancel));
        using var progress = new ProgressLine(shell, "Copying", Percent);
        var events = await Backups.Backup.WriteAsync(source, path, Until(progress, cancel));
        return $"Wrote {PlainWords.Count(events, "event")} to {path}. "
            + "Restoring them needs the master key, which is not in the file.";
    }

    private static async Task<string> RestoreAsync(Shell shell, Site site, string path, CancellationToken cancel)
    {
        var backup = File.Exists(path)
            ? Backups.BackupFile.Inspect(path)
            : throw new CommandException($"There is no file {path}.");
        if (!site.HasMasterKey)
        {
            throw new CommandException(
                "Set AUCTION_MASTER_KEY to the key that the backup was sealed with. "
                    + "An embedded node keeps it in master.key in its folder."
            );
        }

        using var loggers = Warnings();
        var key = site.MasterKey();
        Schema.Check(backup.Identity, key, "backup");
        await using var database = ServerDatabase.Connect(await site.StartAsync(cancel), key, loggers);
        using var progress = new ProgressLine(shell, "Restoring", Percent);
        await Backups.Restore.RunAsync(database, backup, Until(progress, cancel));
        progress.Report(RevivedKeys);
        return $"Restored {PlainWords.Count(backup.Events, "event")}. "
            + "Start nodes on this database with the same master key.";
    }

    // Each report is also where an interrupted command stops, and rolls back.
    public static Action<double> Until(ProgressLine progress, CancellationToken cancel) =>
        share =>
        {
            cancel.ThrowIfCancellationRequested();
            progress.Reach(share);
        };

    public static ILoggerFactory Warnings() =>
        LoggerFactory.Create(logging =>
            logging
                .SetMinimumLevel(LogLevel.Warning)
                .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        );
}
