using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Web.WebConsole.Bids;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Repeating;

/// <summary>The forms of a standing bid. Each says which entry its page had seen, so that an old tab cannot undo a newer bid.</summary>
internal sealed class StandingBidPages(Visit visit, SeriesService series, SeriesPages page)
{
    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        var own = pages.MapGroup("/series/{id}").For(AllowedRoles.Bidders);
        own.MapPost("/bid", (string id, StandingBidPages bids) => bids.BidAsync(id)).Costs(Cost.Bid);
        own.MapPost("/withdraw", (string id, StandingBidPages bids) => bids.WithdrawAsync(id)).Costs(Cost.Bid);
        own.MapGet("/receipt.json", (string id, StandingBidPages bids) => bids.ReceiptAsync(id));
    }

    private async Task<IResult> BidAsync(string id)
    {
        var found = await series.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var terms = found.Value;
        var seen = Form.Whole("seen", 0, int.MaxValue);
        var once = Form.IdempotencyKey();
        if (Form.Number("amount", "Your bid", terms.Currency) is not { } amount || Form.HasFaults)
        {
            Form.Fault("amount", "Write your bid as a number, and send it again.");
            return await page.ShowAsync(id);
        }

        var bid = new NewStandingBid(amount)
        {
            Capacity = BidPages.CapacityIn(Form, terms, visit.Caller.Id, amount),
            Budget = BudgetIn(terms),
        };
        if (!Form.HasFaults && Form["confirmed"] != $"{amount}" && await QuestionAsync(terms, amount) is { } question)
        {
            return await page.ShowAsync(id, new() { Question = question });
        }

        var receipt = await Form.SubmitAsync("amount", () =>
            BidPages.PlainlyAsync(series.BidAsync(visit.Caller, id, bid, once, seen), "this bid was not placed")
        );
        return receipt is null ? await page.ShowAsync(id) : visit.GoTo($"/series/{id}#bid");
    }

    private Budget? BudgetIn(SeriesView terms)
    {
        if (Form.Number("budget", "Your budget", terms.Currency) is not { } sum)
        {
            return null;
        }

        if (!Enum.GetNames<BudgetPeriod>().Contains(Form["per"]))
        {
            Form.Fault("per", "Choose the budget's period.");
            return null;
        }

        return new(sum, Enum.Parse<BudgetPeriod>(Form["per"]));
    }

    private async Task<BidQuestion?> QuestionAsync(SeriesView terms, Exact amount)
    {
        // A bid that will be refused anyway needs no question.
        if (Auctioneer.MissesReserve(terms, amount) is not null)
        {
            return null;
        }

        var standing = new StandingBidding { Standing = (await series.StandingBidAsync(visit.Caller, terms.Id)).Value };
        return BidQuestion.On(amount, standing.Amount, last: null, terms.Reserve);
    }

    // No redirect: a withdrawal's receipt is given only in this reply.
    private async Task<IResult> WithdrawAsync(string id)
    {
        var seen = Form.Whole("seen", 0, int.MaxValue);
        var once = Form.IdempotencyKey();
        if (Form.FirstFault is { } fault)
        {
            return visit.Refuse(Refusal.BadInput($"The form is damaged. {fault.Message}"));
        }

        var receipt = await Form.TryAsync("action", () =>
            BidPages.PlainlyAsync(series.WithdrawAsync(visit.Caller, id, once, seen), "nothing was withdrawn")
        );
        return await page.ShowAsync(id, new() { Withdrawal = receipt });
    }

    private async Task<IResult> ReceiptAsync(string id)
    {
        var receipt = await series.StandingBidAsync(visit.Caller, id);
        return visit.Download(receipt, BidPages.ReceiptFile($"series-{id}", receipt.Value?.Index));
    }
}
