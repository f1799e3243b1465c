using System.CommandLine;
using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Cli;

/// <summary>
/// Writes an archive, reads it back from the disk to verify it, and only then has the node delete its rounds. The file
/// may be the only copy of them, so it is never written over: run again, the command goes on from it.
/// </summary>
internal sealed class PruneCommand
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly LogKeyFlag _logKey = new("--log-key");
    private readonly Option<DateTimeOffset?> _before = TimeFlags.Bound(
        "--before",
        "Prune the rounds that ended before this time."
    );
    private readonly Option<string?> _output = Flags.Text(
        "--output",
        "archive",
        "A new file for the archive, which 'auction verify' checks with no server. Keep it."
    );

    public static Command Create()
    {
        var prune = new PruneCommand();
        prune._before.Required = true;
        prune._output.Required = true;
        var command = new Command("prune", "Move old rounds from the node to an archive, for good.")
        {
            prune._before,
            prune._logKey.Option,
            prune._output,
        };
        return new ServerFlags(command)
            .Bind(command, prune.RunAsync)
            .WithExamples("auction prune --before 2030-01-01 --log-key log.key --output 2029.archive");
    }

    /// <summary>False if there is no round to prune, and so no file.</summary>
    private static async Task<bool> WriteAsync(ServerCall call, string path, DateTimeOffset before, VerifierKey key)
    {
        using var file = new DraftFile(path);
        var node = new NodeAuditSource(call.Client, call.Cancel);
        var scope = await node.ScopeAsync(new(null, before));
        using var archive = new ArchiveWriter(node, scope, file.Stream);
        if (RoundsIn(await AuditAsync(call, archive, scope, key)) == 0)
        {
            return false;
        }

        archive.End();
        file.Commit(replaces: false);
        return true;
    }

    private static async Task<(NewPrune Request, long Rounds)> VerifyAsync(
        ServerCall call,
        string path,
        Func<DateTimeOffset, bool> isAskedFor,
        VerifierKey key
    )
    {
        await using var file = ArchiveCheck.TryOpen(path) ?? throw Taken(path);
        using var archive = new ArchiveReader(file);
        var scope = archive.Scope;

        if (scope.Period is not { From: null, To: { } before } || !isAskedFor(before))
        {
            throw Taken(path);
        }

        var report = await AuditAsync(call, archive, scope, key);
        archive.End();
        file.Position = 0;
        var hash = Convert.ToHexStringLower(await SHA256.HashDataAsync(file, call.Cancel));
        return (new(before, scope.Checkpoint, hash, report.Totals!), RoundsIn(report));
    }

    private static async Task<AuditReport> AuditAsync(
        ServerCall call,
        IAuditSource source,
        AuditScope scope,
        VerifierKey key
    )
    {
        using var output = new AuditOutput(call.Shell, wantsJson: false);
        var options = output.Options(call.Cancel) with { Noted = null };
        using var audit = new HistoryAudit(
            source,
            scope,
            key,
            call.WantsJson ? options with { Found = null } : options
        );
        var report = await output.RunAsync(audit);
        if (report.Faults is [var first, ..])
        {
            throw new CommandException(
                $"Nothing was pruned, as the audit found {PlainWords.Count(report.Faults.Count, "fault")}. "
                    + $"The first is {AuditOutput.Describe(first)}",
                ExitCodes.Refused
            );
        }

        return report.Totals is not null
            ? report
            : throw new CommandException(
                $"Nothing was pruned, as the audit could not check {string.Join("; ", report.Unchecked)}.",
                ExitCodes.Refused
            );
    }

    /// <summary>The node's status, once no prune is under way.</summary>
    private static async Task<PruneStatus> WaitAsync(ServerCall call, PruneStatus status, long rounds = 0)
    {
        using var progress = new ProgressLine(call.Shell, "Rounds deleted");
        while (status.Latest is { Finished: false } prune)
        {
            if (prune.Fault is { } fault)
            {
                throw new CommandException(
                    $"The node has stopped pruning: {fault}. Keep the archive.",
                    ExitCodes.Refused
                );
            }

            progress.Show(prune.Rounds, rounds);
            await Task.Delay(PollInterval, call.Cancel);
            status = await call.Client.GetPruneStatusAsync(call.Cancel);
        }

        return status;
    }

    private static async Task<PruneStatus> DeleteAsync(ServerCall call, string path, NewPrune request, long rounds)
    {
        try
        {
            return await WaitAsync(call, await call.Client.PruneAsync(request, call.Cancel), rounds);
        }
        catch (Exception lost)
            when (lost
                    is HttpRequestException
                        or OperationCanceledException
                        or AuctionApiException { Problem.Status: >= 500 }
            )
        {
            call.Note(
                $"Keep {path}: the node may go on deleting its rounds. Run the same command again to see it through."
            );
            throw;
        }
    }

    private static long RoundsIn(AuditReport archive) => archive.Verified + archive.Draws;

    private static CommandException Taken(string path) =>
        new(
            $"{path} exists, and is not the archive of this prune. It may be the only copy of other rounds, so give another name."
        );

    private static DateTimeOffset InMicroseconds(DateTimeOffset time) =>
        time.ToUniversalTime().AddTicks(-(time.UtcTicks % TimeSpan.TicksPerMicrosecond));

    private async Task RunAsync(ServerCall call)
    {
        var key = _logKey.Read(call.Parsed);
        var path = call.Get(_output)!;
        var asked = InMicroseconds(call.Get(_before)!.Value);
        var status = await WaitAsync(call, await call.Client.GetPruneStatusAsync(call.Cancel));
        var before = asked < status.Now ? asked : status.Now;
        if (status.RefuseTooYoung(before) is { } refusal)
        {
            throw new CommandException($"{refusal.Message} Nothing was pruned.", ExitCodes.Refused);
        }

        var isWritten =
            File.Exists(path) || (!(before < status.Latest?.Before) && await WriteAsync(call, path, before, key));
        if (!isWritten)
        {
            call.Print(new { before, rounds = 0 }, () =>
                $"No round that ended before {before:u} is left to prune, so no archive was written."
            );
            return;
        }

        // A time to come was cut to the present, which was earlier when an interrupted run wrote the file.
        var (request, rounds) = await VerifyAsync(call, path, end => end == asked || asked > status.Now, key);
        await DeleteAsync(call, path, request, rounds);
        call.Print(
            new
            {
                request.Before,
                rounds,
                file = path,
                request.Archive,
                request.Totals,
            },
            () =>
                TerminalText.Lines([
                    $"Pruned {PlainWords.Count(rounds, "round")} that ended before {request.Before:u}.",
                    $"They are now only in {path}, so keep it. The ledger has its SHA-256:",
                    request.Archive,
                ])
        );
    }
}
