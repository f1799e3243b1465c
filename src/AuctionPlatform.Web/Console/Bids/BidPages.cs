using AuctionPlatform.Client;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.EventStore;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.Rounds;

namespace AuctionPlatform.Web.WebConsole.Bids;

/// <summary>
/// A bidder's forms. Each says which entry its page had seen, so that an old tab cannot undo a newer bid.
/// </summary>
internal sealed class BidPages(
    Visit visit,
    RoundService rounds,
    RoundPages page,
    ChargeQueries awards,
    Database database
)
{
    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages
            .MapPost("/rounds/{id}/bid", (string id, BidPages bids) => bids.BidAsync(id))
            .For(AllowedRoles.Bidders)
            .Costs(Cost.Bid);
        pages
            .MapPost("/rounds/{id}/sealed-bid", (string id, BidPages bids) => bids.SealedBidAsync(id))
            .For(AllowedRoles.Bidders)
            .Costs(Cost.Bid);
        pages
            .MapPost("/rounds/{id}/withdraw", (string id, BidPages bids) => bids.WithdrawAsync(id))
            .For(AllowedRoles.Bidders)
            .Costs(Cost.Bid);
        pages
            .MapGet("/rounds/{id}/receipt.json", (string id, BidPages bids) => bids.ReceiptAsync(id))
            .For(AllowedRoles.Bidders);
    }

    /// <summary>Under one name for all, a browser would rename the later receipt, and leave the name to a replaced bid.</summary>
    public static string ReceiptFile(string round, int? index) =>
        FormattableString.Invariant($"{round}-receipt-{index}.json");

    /// <summary>The API's sentence speaks of entries and requests.</summary>
    public static async Task<Result<T>> PlainlyAsync<T>(Task<Result<T>> call, string nothingDone)
        where T : class
    {
        var result = await call;
        if (result.Refusal?.Code != ErrorCodes.BidChanged.Name)
        {
            return result;
        }

        return ErrorCodes.BidChanged.Refuse(
            $"Your bid, or the round, changed after you loaded this page, so {nothingDone}. "
                + "The page now shows how things stand. Look, and send it again if you still mean it."
        );
    }

    private int? Seen() => Form.Whole("seen", 0, int.MaxValue);

    private async Task<IResult> BidAsync(string id)
    {
        var found = await rounds.ViewForBidAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var round = found.Value;
        var seen = Seen();
        var once = Form.IdempotencyKey();
        var isDamaged = Form.HasFaults;
        var typed = Form.Number("amount", "Your bid", round.Currency);
        if (typed is not { } amount || Form.HasFaults)
        {
            Form.Fault("amount", isDamaged ? "Send it again." : "Write your bid as a number.");
            return await page.ShowAsync(round);
        }

        var bid = new NewBid(amount) { Capacity = CapacityIn(Form, round, visit.Caller.Id, amount) };
        var unplaced = new Bidding { Typed = amount, TypedCapacity = bid.Capacity };
        if (Form["step"] == "reckon" || Form.HasFaults)
        {
            return await page.ShowAsync(round, unplaced);
        }

        if (Form["confirmed"] != $"{amount}" && await QuestionAsync(round, amount) is { } question)
        {
            return await page.ShowAsync(round, unplaced with { Question = question });
        }

        var receipt = await Form.TryAsync("amount", () =>
            PlainlyAsync(rounds.BidAsync(visit.Caller, id, bid, once, seen), "this bid was not placed")
        );
        return receipt is null ? await page.ShowAsync(id, unplaced) : visit.GoTo($"/rounds/{id}#bid");
    }

    /// <summary>The lesser of the weight that was typed, and what the sum that was typed buys.</summary>
    public static Exact? CapacityIn(Form form, RoundTerms terms, string bidder, Exact amount)
    {
        var capacity = form.Number("capacity", "The most that you can take");
        if (form.Number("spend", "The most that you want to spend", terms.Currency) is { } sum)
        {
            var affordable = form.Try<Exact?>("spend", () => Stake.Of(terms, bidder).CapacityFor(sum, amount));
            return Capacities.Least(capacity, affordable);
        }

        if (capacity is { Sign: 0 })
        {
            form.Fault("capacity", "Write a weight above 0, or leave it empty. To take nothing, withdraw your bid.");
        }

        return capacity;
    }

    // Only the page's script posts here, and it reads JSON.
    private async Task<IResult> SealedBidAsync(string id)
    {
        var seen = Seen();
        var once = Form.IdempotencyKey();
        var bid = new NewSealedBid(Form["envelope"])
        {
            Capacity = Form.Number("capacity", "The most that you can take"),
        };
        var receipt = await Form.SubmitAsync("envelope", () =>
            rounds.SealedBidAsync(visit.Caller, id, bid, once, seen)
        );
        if (Form.FirstFault is not { } refusal)
        {
            return Replies.Json(receipt);
        }

        if (refusal.Code != ErrorCodes.BidChanged.Name)
        {
            return Replies.Problem(refusal with { Message = PlainMessage.WithTimesInUtc(refusal.Message) });
        }

        return Replies.Problem(
            ErrorCodes.BidChanged.Refuse(
                "Your bid changed after you loaded this page, so this one was not placed. Reload it, and look."
            )
        );
    }

    private async Task<BidQuestion?> QuestionAsync(RoundView round, Exact amount)
    {
        // A bid that will be refused anyway needs no question.
        if (round.Status != RoundStatus.Open || Auctioneer.MissesReserve(round, amount) is not null)
        {
            return null;
        }

        var written = (await rounds.StandingBidAsync(visit.Caller, round.Id)).Value?.Amount;
        return written is null
            ? BidQuestion.On(amount, standing: null, await LastAmountAsync(round), round.Reserve)
            : BidQuestion.On(amount, Exact.Parse(written), last: null, round.Reserve);
    }

    private async Task<Exact?> LastAmountAsync(RoundView round)
    {
        using var timeout = new CancellationTokenSource(database.Timeouts.LastAmount);
        try
        {
            return await awards.LastAmountAsync(visit.Caller.Id, round, round.Unit, timeout.Token);
        }
        catch (Exception failure) when (failure is OperationCanceledException || Database.IsOutage(failure))
        {
            return null;
        }
    }

    // No redirect: a withdrawal's receipt is given only in this reply.
    private async Task<IResult> WithdrawAsync(string id)
    {
        var seen = Seen();
        var once = Form.IdempotencyKey();
        if (Form.FirstFault is { } fault)
        {
            return visit.Refuse(Refusal.BadInput($"The form is damaged. {fault.Message}"));
        }

        var receipt = await Form.TryAsync("action", () =>
            PlainlyAsync(rounds.WithdrawAsync(visit.Caller, id, once, seen), "nothing was withdrawn")
        );
        return await page.ShowAsync(id, new() { Withdrawal = receipt });
    }

    private async Task<IResult> ReceiptAsync(string id)
    {
        var receipt = await rounds.StandingBidAsync(visit.Caller, id);
        return visit.Download(receipt, ReceiptFile(id, receipt.Value?.Index));
    }
}
