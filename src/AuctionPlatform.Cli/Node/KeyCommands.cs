using System.CommandLine;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server;

namespace AuctionPlatform.Cli;

/// <summary><c>keys rotate</c>.</summary>
internal static class KeyCommands
{
    private const string OldVariable = "AUCTION_OLD_MASTER_KEY";
    private const string NewVariable = "AUCTION_MASTER_KEY";

    public static Command Create()
    {
        var rotate = MaintenanceCommands.Bind(
            new("rotate", $"Move a database from {OldVariable} to {NewVariable}. Stop its nodes first."),
            (call, site, cancel) => RotateAsync(Shell.Of(call), site, cancel)
        );
        string[] examples = ["auction keys rotate", "auction keys rotate --data ./auction-data"];
        return new Command("keys", "Manage the master key.") { rotate.WithExamples(examples) }.WithExamples(examples);
    }

    private static async Task<string> RotateAsync(Shell shell, Site site, CancellationToken cancel)
    {
        var (oldKey, newKey) = ReadKeys(shell, site);
        using var loggers = MaintenanceCommands.Warnings();
        await using var database = ServerDatabase.Connect(await site.JoinAsync(cancel), oldKey, loggers);
        using var progress = new ProgressLine(shell, "Sealing afresh", MaintenanceCommands.Percent);
        var rotated = await KeyRotation.RunAsync(
            database,
            newKey,
            DateTimeOffset.UtcNow,
            MaintenanceCommands.Until(progress, cancel)
        );

        // After the commit: until then the folder's key is the one that opens its database.
        var retired = shell.Variable(NewVariable) is { } text ? site.Folder?.ReplaceMasterKey(text.Trim()) : null;
        return TerminalText.Lines(Describe(rotated, retired));
    }

    /// <summary>A folder's own key stands in for whichever variable is not set.</summary>
    private static (MasterKey Old, MasterKey New) ReadKeys(Shell shell, Site site)
    {
        var inFolder = site.Folder is { HasMasterKey: true } folder ? folder.MasterKey() : null;
        var (oldText, newText) = (shell.Variable(OldVariable), shell.Variable(NewVariable));
        var oldKey = Parse(oldText ?? inFolder, OldVariable, "the key that the nodes have used");
        var newKey = Parse(newText ?? inFolder, NewVariable, "a new key; `openssl rand -base64 32` makes one");

        // A repeat of a rotation that has ended finds the new key in the folder already.
        var mayBeRepeat = oldText is null && newText is not null;
        if (oldKey.Fingerprint == newKey.Fingerprint && !mayBeRepeat)
        {
            throw new CommandException($"Set {NewVariable} to a new key; `openssl rand -base64 32` makes one.");
        }

        return (oldKey, newKey);
    }

    private static MasterKey Parse(string? text, string variable, string meaning) =>
        Site.ParseMasterKey(text ?? throw new CommandException($"Set {variable} to {meaning}."), variable);

    private static IEnumerable<string> Describe(Rotated rotated, string? retiredPath)
    {
        yield return rotated.Events is { } events
            ? $"Sealed {PlainWords.Count(events, "event")} under the new key. Start every node with it."
            : $"The database already has the key in {NewVariable}, so nothing was sealed again.";
        foreach (var stream in rotated.DamagedStreams)
        {
            yield return $"{stream} had been changed in the database, and is left damaged.";
        }

        yield return retiredPath is null
            ? "Take a new backup. Earlier ones still need the old key."
            : $"Take a new backup. Earlier ones still need the old key, which is now in {retiredPath}: move it away.";
        yield return "The log's verifier key is now:";
        yield return rotated.LogKey;
    }
}
