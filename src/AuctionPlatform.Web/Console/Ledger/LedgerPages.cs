using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Ledger;
using AuctionPlatform.Server.Pruning;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Ledger;

/// <summary>The node's audit of itself, as far as it gets while a person waits.</summary>
internal sealed class LedgerPages(
    Visit visit,
    LedgerService ledger,
    LedgerReader reader,
    PruneService prunes,
    AuditService audits,
    RoundService rounds,
    ChargeService charges,
    BillReadService bills,
    SeriesService series,
    Clock clock
)
{
    private static readonly TimeSpan AuditTime = TimeSpan.FromSeconds(10);

    public static void Map(IEndpointRouteBuilder pages) =>
        pages.MapGet("/audit", (LedgerPages page) => page.ShowAsync()).For(AllowedRoles.Staff);

    private async Task<IResult> ShowAsync()
    {
        if (!visit.Context.Request.QueryString.HasValue)
        {
            var today = clock.Now.ToUniversalTime();
            visit.Form["from"] = today.AddDays(1 - today.Day).AsDateField();
        }

        var period = visit.Form.Period();
        var page = new LedgerPage.Data(period, ledger.Keys.Key);
        if (visit.Form.HasFaults)
        {
            return visit.Show(page);
        }

        var at = clock.Now;
        var pruning = await visit.Form.TryAsync("ledger", () => prunes.StatusAsync(visit.Caller));
        var checkpoint = await visit.Form.TryAsync("ledger", ledger.CheckpointAsync);
        if (checkpoint is null)
        {
            return visit.Show(page);
        }

        var scope = new AuditScope(period, at, checkpoint, ledger.Keys.Handovers) { Prune = pruning?.Latest };
        return visit.Show(await AuditAsync(page with { Pruning = pruning }, scope));
    }

    private async Task<LedgerPage.Data> AuditAsync(LedgerPage.Data page, AuditScope scope)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(visit.Cancel);
        timeout.CancelAfter(AuditTime);
        List<LedgerFault> faults = [];
        var roundsChecked = 0L;

        // One round at a time, so that the page leaves the node's other cores to bidders.
        var options = new AuditOptions
        {
            Found = faults.Add,
            Advanced = () => roundsChecked++,
            RoundsAtOnce = 1,
            Cancel = timeout.Token,
        };
        var source = new OwnAuditSource(ledger, audits, rounds, charges, bills, series, visit.Caller, timeout.Token);
        using var audit = new HistoryAudit(source, scope, VerifierKey.Parse(page.LogKey), options);
        AuditReport? report = null;
        try
        {
            report = await audit.RunAsync();
        }
        catch (OperationCanceledException) when (!visit.Cancel.IsCancellationRequested)
        {
            var admitted = (await ledger.FaultsAsync(null)).Value?.Items ?? [];
            faults.AddRange([.. admitted.ExceptBy(faults.Select(fault => fault.Subject), fault => fault.Subject)]);
        }

        var ended = await reader.CountEndingsAsync(scope.Period, audit.Checkpoint.Size);
        var leaves = audit.Checkpoint.Size;
        return page with
        {
            Found = new(scope.Checkpoint, leaves, ended, roundsChecked, faults, audit.Unchecked, report),
        };
    }
}
