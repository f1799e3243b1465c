using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Audit.Tests;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Fuzzing;

/// <summary>
/// Audits a history of series, draws, bills and prunes, whose hashes and signatures are all made afresh. The first byte
/// chooses the kind of audit, and the rest is the script.
/// </summary>
internal sealed class HistoryTarget : Target
{
    private const string PrunedSums = """
        charge|{"round":"","bidder":"cora","name":"","at":"2030-01-11T08:00:00Z","direction":"sale","weight":"1","payment":"2","charge":"2.00","pruned":1}
        line|{"bidder":"cora","at":"2030-01-11T08:00:00Z","kind":"award","direction":"sale","amount":"2.00","pruned":1}
        """;

    private readonly string _state = Path.GetTempFileName();

    private enum Kind
    {
        Archived,
        Later,
        WithState,
        Own,
    }

    public override IEnumerable<byte[]> Seeds =>
        Texts([.. Scripts.Honest, Scripts.Spring + Scripts.Prune + PrunedSums])
            .SelectMany(script => Enum.GetValues<Kind>().Select(byte[] (kind) => [(byte)kind, .. script]));

    public override void Run(byte[] input)
    {
        if (input is not [var choice, .. var bytes])
        {
            return;
        }

        var kind = (Kind)(choice % Enum.GetValues<Kind>().Length);
        var script = Encoding.UTF8.GetString(bytes);
        var viewer = script.Contains("cora", StringComparison.Ordinal) ? "cora" : "bolt";
        if (TryStore(script, kind == Kind.Own ? viewer : null) is { } node)
        {
            MayRefuse<VerificationException>(() => AuditAsync(node, kind).GetAwaiter().GetResult());
        }
    }

    private static ScriptedNode? TryStore(string script, string? viewer)
    {
        try
        {
            return new(script) { Viewer = viewer };
        }
        catch (Exception refusal)
            when (refusal is FormatException or InvalidAuctionException or IllegalHistoryException)
        {
            return null;
        }
    }

    private async Task AuditAsync(ScriptedNode node, Kind kind)
    {
        switch (kind)
        {
            case Kind.Archived:
                var (report, archive) = await node.ArchiveAsync(new(To: ScriptedNode.February.AddMonths(1)));
                var again = await ScriptedNode.VerifyAsync(archive);
                Require(report.Faults.SequenceEqual(again.Faults), "An archive gives the faults that its audit found.");
                break;
            case Kind.Later:
                await node.AuditAsync(new(From: ScriptedNode.February));
                break;
            case Kind.WithState:
                File.Delete(_state);
                await node.AuditAsync(new(To: ScriptedNode.February), _state);
                await node.AuditAsync(statePath: _state);
                break;
            default:
                using (var own = new OwnBillAudit(node, node.ScopeOf(Period.Always), node.Viewer!, Operator.Key))
                {
                    await own.RunAsync();
                }

                break;
        }
    }
}
