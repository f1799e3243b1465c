using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;
using AuctionPlatform.Web.WebConsole.Rounds;

namespace AuctionPlatform.Web.WebConsole.Billing;

/// <summary>The forms on a settled round's page: a delivery report, and a void.</summary>
internal sealed class RoundBillingPages(Visit visit, BillService bills, RoundBillingService billing, RoundPages rounds)
{
    private const int MostRows = 20_000;
    private const int MostBytes = 8 * 1024 * 1024;

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages
            .MapPost("/rounds/{id}/deliveries", (string id, RoundBillingPages page) => page.DeliverAsync(id))
            .For(AllowedRoles.Operators)
            .TakesUpTo(MostBytes);
        pages
            .MapPost("/rounds/{id}/void", (string id, RoundBillingPages page) => page.VoidAsync(id))
            .For(AllowedRoles.Operators);
    }

    // The form has no settings, so a doubt is settled in the file itself.
    private static string Remedy(TableSetting setting, string? value) =>
        setting switch
        {
            TableSetting.Sheet => "a file that has only that sheet",
            TableSetting.Encoding => "a file saved as CSV UTF-8",
            TableSetting.DecimalMark => "numbers that have no mark between thousands",
            TableSetting.BidderColumn or TableSetting.WeightColumn => "a first line of headings: bidder, quantity",
            _ => "a file without that row",
        };

    private async Task<IResult> VoidAsync(string id)
    {
        if (Form["winner"].Length == 0)
        {
            Form.Fault("winner", "Choose whose award to void.");
        }

        var line = await Form.SubmitAsync("why", () => bills.VoidAsync(visit.Caller, id, Form["winner"], Form["why"]));
        return line is null ? await rounds.ShowAsync(id) : visit.GoTo($"/rounds/{id}?done=voided");
    }

    private async Task<IResult> DeliverAsync(string id)
    {
        var before = await Form.TryAsync("file", () => billing.StandingsAsync(id));
        var deliveries = before is null ? null : await ReadAsync(id, before);
        if (deliveries is null || await Form.SubmitAsync("file", () => SendAsync(deliveries)) is not { } refused)
        {
            return await rounds.ShowAsync(id);
        }

        if (refused.Count > 0)
        {
            Form.Fault("file", BillWords.Refused(refused));
            return await rounds.ShowAsync(id);
        }

        var isUnchanged = (await billing.StandingsAsync(id)).Value?.SequenceEqual(before!) == true;
        return visit.GoTo($"/rounds/{id}?done={(isUnchanged ? "delivered-before" : "delivered")}");
    }

    /// <summary>Null if the form now has a fault.</summary>
    private async Task<NewDelivery[]?> ReadAsync(string id, List<AwardStanding> awards)
    {
        if (await visit.UploadAsync() is not { } file)
        {
            Form.Fault("file", "Choose the file of the report.");
            return null;
        }

        List<string> notes = [];
        var options = new TableOptions(Remedy, notes.Add) { MaxRows = MostRows };
        var winners = awards.Select(award => award.Bidder).ToHashSet();
        var deliveries = Form.Try("file", () =>
            DeliveriesTable.Read(file, options, id, winners, Form.Text("label", "The label"))
        );

        // A line cannot be taken back, so the operator first sees any choice that the reader made.
        if (deliveries is not null && !Form.WasWarnedOf(notes))
        {
            Form.Fault(
                "file",
                $"Nothing is billed yet. {string.Join(' ', notes)} If that is right, choose the file again."
            );
            return null;
        }

        return deliveries;
    }

    /// <summary>Returns the answers of those that were refused.</summary>
    private async Task<Result<List<DeliveryAnswer>>> SendAsync(NewDelivery[] deliveries)
    {
        List<DeliveryAnswer> refused = [];
        foreach (var some in deliveries.Chunk(DeliveryReport.MostItems))
        {
            var answers = await bills.DeliverAsync(visit.Caller, new(some));
            if (answers.Refused)
            {
                return answers.Refusal with
                {
                    Message = "Some rows may not be billed yet. Send the same file again: none is billed twice.",
                };
            }

            refused.AddRange(answers.Value.Items.Where(answer => answer.Code is not null));
        }

        return refused;
    }
}
