using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Audits;

/// <summary>A round's history, its outcome under other terms, and its proof.</summary>
internal sealed class AuditPages(
    Visit visit,
    RoundService rounds,
    AuditService audit,
    Workers workers,
    Names names,
    LogSigner signer
)
{
    private const int EntriesPerPage = 25;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages
            .MapGet("/rounds/{id}/timeline", (string id, AuditPages page) =>
                page.WithRoundAsync(id, page.TimelineAsync)
            )
            .For(AllowedRoles.Staff);
        pages
            .MapGet("/rounds/{id}/what-if", (string id, AuditPages page) => page.WithRoundAsync(id, page.WhatIfAsync))
            .For(AllowedRoles.Staff);
        pages.MapGet("/rounds/{id}/verify", (string id, AuditPages page) => page.WithRoundAsync(id, page.VerifyAsync));
        pages
            .MapGet("/rounds/{id}/bundle.json", (string id, AuditPages page) => page.BundleAsync(id))
            .EvenIfSuspended();
    }

    private async Task<IResult> WithRoundAsync(string id, Func<RoundView, Task<IResult>> show)
    {
        var round = await rounds.ViewAsync(visit.Caller, id);
        return round.Refused ? visit.Refuse(round.Refusal) : await show(round.Value);
    }

    private async Task<IResult> TimelineAsync(RoundView round)
    {
        var asked = Math.Min(visit.Context.Request.Number("at", least: 1) ?? 1, round.EntryCount);
        var slice = Slice.Asked(
            visit.Form,
            EntriesPerPage,
            round.EntryCount,
            otherwise: (int)((asked - 1) / EntriesPerPage) + 1
        );
        var at = Math.Clamp((int)asked, slice.Start + 1, slice.End);
        var entries = await rounds.EntriesAsync(round.Id, slice.Start - 1, slice.End - slice.Start);
        var then = await audit.ViewAtAsync(visit.Caller, round.Id, at, visit.Cancel);
        if (entries.Refused || then.Refused)
        {
            return visit.Refuse(entries.Refusal ?? then.Refusal!);
        }

        await names.LoadAsync(entries.Value.Items.Select(BidderOf).OfType<string>());
        return visit.Show(new TimelinePage.Data(round, slice, entries.Value.Items, then.Value));
    }

    private static string? BidderOf(LoggedEntry logged) =>
        EntryText.Read(logged.Entry) switch
        {
            BidPlaced bid => bid.Bidder,
            Withdrawn withdrawn => withdrawn.Bidder,
            _ => null,
        };

    private async Task<IResult> WhatIfAsync(RoundView round)
    {
        var recorded = await rounds.OutcomeAsync(visit.Caller, round.Id);
        if (recorded.Refused)
        {
            return visit.Refuse(recorded.Refusal);
        }

        var form = visit.Form;
        form.Default("mechanism", round.Mechanism);
        form.Default("reserve", TypedNumber.Write(round.Reserve));
        form.Default("epsilon", $"{round.Epsilon}");
        form.Default("winners", $"{round.MaxWinners}");
        form.Default("largest", TypedNumber.Write(round.MaxWeight));
        var change = new WhatIf(
            form.Text("mechanism", "The mechanism"),
            form.Number("epsilon", "The tolerance"),
            form.Number("reserve", "The reserve", round.Currency)
        )
        {
            // An emptied field lifts the round's limit, by one that nothing reaches.
            MaxWinners = form.Whole("winners", 1, int.MaxValue) ?? LiftedWinners(round, form["mechanism"]),
            MaxWeight = form.Number("largest", "The largest bundle") ?? LiftedWeightLimit(round),
        };
        var replay = await form.SubmitAsync("replay", () =>
            audit.ReplayAsync(visit.Caller, round.Id, change, visit.Cancel)
        );
        var slice = Slice.Asked(form, WhatIfPage.RanksPerPage, recorded.Value.Awards.Count);
        Award[] shown = [.. slice.Cut(recorded.Value.Awards), .. slice.Cut(replay?.Outcome.Awards ?? [])];
        await names.LoadAsync(shown.Select(award => award.Bidder));
        return visit.Show(new WhatIfPage.Data(round, recorded.Value, change, replay));
    }

    // Under capacity, no limit means one winner and as many more as are needed.
    private static int? LiftedWinners(Terms terms, string mechanism)
    {
        if (terms.MaxWinners is null)
        {
            return null;
        }

        return mechanism == Auctioneer.CapacityMechanism ? 1 : int.MaxValue;
    }

    private static Exact? LiftedWeightLimit(RoundView round)
    {
        if (round.MaxWeight is not { } limit)
        {
            return null;
        }

        var total = Words.Total(round.Goods.Select(good => good.Weight));
        return total > limit ? total : limit;
    }

    private async Task<IResult> VerifyAsync(RoundView round)
    {
        var bundle = await audit.BundleAsync(visit.Caller, round.Id, visit.Cancel);
        if (bundle.Refused)
        {
            return visit.Refuse(bundle.Refusal);
        }

        var receipt = visit.Is(Role.Bidder) ? (await rounds.StandingBidAsync(visit.Caller, round.Id)).Value : null;
        var page = await workers.TryRunAsync<VerifyPage.Data>(
            Workers.IsLong(round, round.EntryCount),
            () => Verify(round, bundle.Value, receipt),
            visit.Cancel
        );
        return page.Refused ? visit.Refuse(page.Refusal) : visit.Show(page.Value);
    }

    private VerifyPage.Data Verify(RoundView round, AuditBundle bundle, Receipt? receipt)
    {
        var page = new VerifyPage.Data(round, signer.VerifierKey, receipt?.Index);
        try
        {
            var isPrivateCopy = visit.Is(Role.Bidder) && round.Disclosure == Disclosure.Private;
            var key = VerifierKey.Parse(signer.VerifierKey);
            return page with { Result = BundleVerifier.Verify(bundle, key, receipt, isPrivateCopy, visit.Cancel) };
        }
        catch (VerificationException failure)
        {
            return page with { Failure = failure.Message };
        }
    }

    private async Task<IResult> BundleAsync(string id) =>
        visit.Download(await audit.BundleAsync(visit.Caller, id, visit.Cancel), $"{id}-bundle.json");
}
