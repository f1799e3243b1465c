using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Cli;

/// <summary>
/// What an audit prints, whether of a node or of an archive: each fault as it is found, and then the sum.
/// </summary>
internal sealed class AuditOutput(Shell shell, bool wantsJson) : IDisposable
{
    private readonly ProgressLine _progress = new(shell, "Rounds audited");

    /// <summary>The keys of <c>--trustee</c>, if any were given.</summary>
    public IReadOnlyList<TrusteeKey>? Trustees { get; init; }

    public AuditOptions Options(CancellationToken cancel) =>
        new()
        {
            Found = wantsJson ? null : fault => _progress.Print(TerminalText.Harmless(Describe(fault))),
            Noted = wantsJson ? null : note => _progress.Print(TerminalText.Harmless(Describe(note))),
            Advanced = () => _progress.Advance(),
            Trustees = Trustees,
            Cancel = cancel,
        };

    /// <summary>Runs an audit. If it cannot go on, this says what is left, and the failure is thrown.</summary>
    public async Task<AuditReport> RunAsync(HistoryAudit audit)
    {
        try
        {
            return await audit.RunAsync();
        }
        catch
        {
            _progress.Report($"The audit stopped early. Not checked: {string.Join("; ", audit.Unchecked)}.");
            throw;
        }
    }

    /// <exception cref="CommandException">Something is at fault.</exception>
    public void Conclude(AuditReport report, VerifierKey trusted)
    {
        _progress.Print(
            wantsJson
                ? JsonText.Of(report, shell.OutputIsTerminal)
                : TerminalText.Lines(report.Bidder is null ? Summary(report) : OwnSummary(report))
        );
        if (report.LogKey != trusted.ToString())
        {
            _progress.Report(
                $"Note: Your key has handed the log over to another. Use that from now on: {report.LogKey}"
            );
        }

        if (report.Faults.Count > 0)
        {
            var count = PlainWords.Count(report.Faults.Count, "fault");
            throw new CommandException($"The audit found {count}.", ExitCodes.Refused);
        }
    }

    public void Dispose() => _progress.Dispose();

    public static string Describe(LedgerFault fault) => $"{fault.Subject}: {fault.Detail}";

    private static string Describe(AuditNote note) => $"Note on {note.Subject}: {note.Detail}";

    private static string Pruned(AuditReport report) => report.Pruned > 0 ? $"{report.Pruned:N0} pruned, " : "";

    private static string Bills(AuditReport report) =>
        $"  bills       {PlainWords.Count(report.BillLines, "line")} proven from the outcomes and the logs";

    private static IEnumerable<string> OwnSummary(AuditReport report) =>
        [
            $"Audited the bill of '{report.Bidder}' {Describe(report.Period)}: {PlainWords.Count(report.Faults.Count, "fault")}.",
            $"  rounds      {report.Verified:N0} of {report.Rounds:N0} verified, {Pruned(report)}and found in the ledger",
            Bills(report),
            .. report.Unchecked.Select(check => $"  not checked {check}"),
        ];

    private static IEnumerable<string> Summary(AuditReport report)
    {
        var rounds = PlainWords.Count(report.Rounds, report.LeavesAuditedBefore > 0 ? "new round" : "round");
        yield return $"Audited {rounds} that ended {Describe(report.Period)}: "
            + $"{report.Verified:N0} verified, {Pruned(report)}{PlainWords.Count(report.Faults.Count, "fault")}.";
        yield return $"  ledger      {report.Leaves:N0} leaves, with the root {report.Checkpoint.Split('\n')[2]}";
        if (report.LeavesAuditedBefore > 0)
        {
            yield return $"  earlier     the first {report.LeavesAuditedBefore:N0} were audited before, and not again";
        }

        if (report.Draws + report.PrunedDraws > 0)
        {
            var pruned = report.PrunedDraws > 0 ? $", and {report.PrunedDraws:N0} pruned" : "";
            yield return $"  draws       {report.Draws:N0} computed again from the bids that then stood{pruned}";
        }

        yield return $"  charges     {report.Charges:N0} agree with the verified outcomes";

        // An archive leaves out the bills where they are only the charges again, and a count of 0 would read as a loss.
        if (report.BillLines > 0)
        {
            yield return Bills(report);
        }

        if (report.PrunedTotals is { } ofPruned)
        {
            yield return $"  pruned      their totals have the digest {ofPruned}";
        }

        if (report.Totals is { } totals)
        {
            yield return $"  totals      the period's have the digest {totals}";
        }

        yield return $"  unfinished  {PlainWords.Count(report.Unfinished, "round")}";
        foreach (var check in report.Unchecked)
        {
            yield return $"  not checked {check}";
        }

        if (report.CancelledAfterClose > 0)
        {
            yield return $"  cancelled   {PlainWords.Count(report.CancelledAfterClose, "round")} after the bids could "
                + "be opened, so the operator may know them";
        }

        if (report.Migrated > 0)
        {
            yield return $"  migrated    {PlainWords.Count(report.Migrated, "round")} ended before the ledger began, "
                + "so it cannot show that none from then is missing";
        }
    }

    private static string Describe(Period period) =>
        (period.From, period.To) switch
        {
            (null, null) => "at any time",
            ({ } from, null) => $"from {from:u} on",
            (null, { } to) => $"before {to:u}",
            _ => $"from {period.From:u} to {period.To:u}",
        };
}
