using System.CommandLine;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain;

namespace AuctionPlatform.Cli;

internal sealed class AuditCommand
{
    private readonly LogKeyFlag _logKey = new("--log-key");
    private readonly PeriodFlags _period = new("the rounds that ended");
    private readonly Option<string?> _state = Flags.Text(
        "--state",
        "file",
        "Your record of earlier audits, which the ledger must extend. It is created or updated, "
            + "and what it has verified is not fetched again."
    );
    private readonly Option<string?> _output = Flags.Text(
        "--output",
        "archive",
        "Write all that the audit reads to a file, which 'auction verify' checks with no server."
    );

    private readonly TrusteeFlag _trustees = new("A round with trustees may name no other, and must be confirmed.");
    private readonly CosignedFlag _cosigned = new();

    public static Command Create()
    {
        var audit = new AuditCommand();
        var command = new Command("audit", "Verify every round and bill of a period. A bidder's key audits its own.")
        {
            audit._logKey.Option,
            audit._period.From,
            audit._period.To,
            audit._state,
            audit._trustees.Option,
            audit._cosigned.Option,
            audit._output,
        };
        return new ServerFlags(command)
            .Bind(command, audit.RunAsync)
            .WithExamples(
                "auction audit --log-key log.key --state audit.state",
                "auction audit --log-key log.key --state audit.state --trustee trustees.pub --cosigned 2",
                "auction audit --log-key log.key --from 2030-01-01 --to 2030-02-01 --output january.archive"
            );
    }

    private static AuditState? ReadState(string path)
    {
        try
        {
            return AuditState.Read(path);
        }
        catch (FormatException fault)
        {
            throw new CommandException($"{path} is not the state of an audit, and is left as it is. {fault.Message}");
        }
    }

    private async Task RunAsync(ServerCall call)
    {
        var key = _logKey.Read(call.Parsed);
        var period = _period.Read(call.Parsed);
        if (call.Client.BidderId is { } bidder)
        {
            await RunOwnAsync(call, bidder, period, key);
            return;
        }

        var (statePath, archivePath) = (call.Get(_state), call.Get(_output));
        using var stateFile = statePath is null ? null : new DraftFile(statePath);
        using var archiveFile = archivePath is null ? null : new DraftFile(archivePath);
        if (
            statePath is not null
            && archivePath is not null
            && Path.GetFullPath(statePath) == Path.GetFullPath(archivePath)
        )
        {
            throw new CommandException("--state and --output must be two files.");
        }

        var state = statePath is null ? null : ReadState(statePath);
        var trustees = _trustees.Read(call.Parsed);
        var cosigned = _cosigned.Read(call.Parsed, trustees);
        var node = new NodeAuditSource(call.Client, call.Cancel);
        var scope = await node.ScopeAsync(period);
        if (archivePath is not null && ArchiveCheck.HoldsPrunedRounds(archivePath, scope.Prune))
        {
            throw new CommandException($"{archivePath} may be the only copy of pruned rounds, so give another name.");
        }

        using var archive = archiveFile is null ? null : new ArchiveWriter(node, scope, archiveFile.Stream);
        using var output = new AuditOutput(call.Shell, call.WantsJson) { Trustees = trustees };
        using var audit = new HistoryAudit((IAuditSource?)archive ?? node, scope, key, output.Options(call.Cancel));
        if (state is not null)
        {
            // An archive must stand alone, so it leaves nothing out.
            var proof = await node.ConsistencyAsync(state.Checkpoint.Size, audit.Checkpoint.Size);
            audit.Continue(state, proof, skipVerified: archive is null);
        }

        var report = await output.RunAsync(audit);
        if (trustees is not null)
        {
            await new CosignatureCheck(call, trustees, node).RunAsync(audit, cosigned);
        }

        archive?.End();
        archiveFile?.Commit();
        if (stateFile is not null && audit.HasState)
        {
            audit.WriteState(stateFile.Stream);
            stateFile.Commit();
        }
        else if (state is not null)
        {
            call.Note($"{statePath} is left as it was. Keep it: its signed checkpoint is your evidence.");
        }

        output.Conclude(report, key);
    }

    private async Task RunOwnAsync(ServerCall call, string bidder, Period period, VerifierKey key)
    {
        Option[] ofStaff = [_state, _output, _trustees.Option, _cosigned.Option];
        if (Array.Find(ofStaff, flag => call.Parsed.GetResult(flag) is { Implicit: false }) is { } given)
        {
            throw new CommandException(
                $"A bidder's key audits its own bill. {given.Name} needs the key of an operator or an auditor.",
                ExitCodes.Refused
            );
        }

        var node = new NodeAuditSource(call.Client, call.Cancel);
        using var output = new AuditOutput(call.Shell, call.WantsJson);
        using var audit = new OwnBillAudit(
            node,
            await node.ScopeAsync(period),
            bidder,
            key,
            output.Options(call.Cancel)
        );
        output.Conclude(await audit.RunAsync(), key);
    }
}
