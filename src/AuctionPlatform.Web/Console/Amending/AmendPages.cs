using System.Security.Cryptography;
using System.Text.Json;
using AuctionPlatform.Server;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Drafts;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Amending;

/// <summary>The form that amends a round. No amendment can be undone, so each is shown before it is made.</summary>
internal sealed class AmendPages(Visit visit, RoundService rounds, TermsLog log, Names names, Clock clock)
{
    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages
            .MapGet("/rounds/{id}/amend", (string id, AmendPages page) => page.StartAsync(id))
            .For(AllowedRoles.Operators);
        pages
            .MapPost("/rounds/{id}/amend", (string id, AmendPages page) => page.SubmitAsync(id))
            .For(AllowedRoles.Operators)
            .TakesUpTo(ApiLimits.RequestBytes);
    }

    // It tells which terms the form was filled from.
    private static string RevisionOf(RoundView round) => FormattableString.Invariant($"{round.Amendments?.Count ?? 0}");

    private static string DigestOf(Amendment amendment) =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(amendment, AuctionJson.Options)));

    private async Task<IResult> StartAsync(string id)
    {
        var round = await rounds.ViewAsync(visit.Caller, id);
        if (round.Refused)
        {
            return visit.Refuse(round.Refusal);
        }

        Fill(round.Value);
        return visit.Show(new AmendPage.Data(round.Value));
    }

    private void Fill(RoundView round) =>
        visit.Form = new([])
        {
            ["revision"] = RevisionOf(round),
            ["title"] = round.Title ?? "",
            ["description"] = round.Description ?? "",
            ["goods"] = TermsText.Goods(round),
            ["reserve"] = TypedNumber.Write(round.Reserve),
        };

    private async Task<IResult> SubmitAsync(string id)
    {
        var found = await rounds.ViewAsync(visit.Caller, id);
        if (found.Refused)
        {
            return visit.Refuse(found.Refusal);
        }

        var round = found.Value;
        if (Form["revision"] != RevisionOf(round))
        {
            return AmendedMeanwhile(round);
        }

        var tables = new DraftTables(Form);
        tables.Keep(await visit.UploadAsync());
        var amendment = Read(round, tables);
        var page = new AmendPage.Data(round) { Reading = TableReading.Of(tables) };
        if (Form.HasFaults)
        {
            return visit.Show(page);
        }

        if (Form["step"] != "amend" || Form["reviewed"] != DigestOf(amendment))
        {
            if (await Form.TryAsync("amendment", () => JudgeAsync(id, amendment)) is null)
            {
                return visit.Show(page);
            }

            Form["reviewed"] = DigestOf(amendment);
            await names.LoadAsync(amendment.Invite?.Select(line => line.Bidder) ?? []);
            return visit.Show(page with { Review = amendment });
        }

        var once = Form.IdempotencyKey();
        var amended = await Form.SubmitAsync("amendment", () => rounds.AmendAsync(visit.Caller, id, amendment, once));
        var done = amended?.Proposal is null ? "amended" : "proposed";
        return amended is null ? visit.Show(page) : visit.GoTo($"/rounds/{id}?done={done}");
    }

    private async Task<Result<Amendment>> JudgeAsync(string id, Amendment amendment) =>
        await log.RefuseAsync(id, amendment, clock.Now) is { } refusal ? refusal : amendment;

    // Sent as it is, the form would put the older terms back.
    private IResult AmendedMeanwhile(RoundView round)
    {
        var reason = Form["reason"];
        Fill(round);
        Form["reason"] = reason;
        Form.Fault(
            "amendment",
            "The round was amended after this form was loaded, perhaps by a second click, so this was not made. "
                + "The form now has the present terms."
        );
        return visit.Show(new AmendPage.Data(round));
    }

    /// <summary>Only what differs from the round's terms.</summary>
    private Amendment Read(RoundView round, DraftTables tables)
    {
        if (Form["reason"].Length == 0)
        {
            Form.Fault("reason", "Say why. Bidders and auditors will read it.");
        }

        var goods = TermsText.ReadGoods(Form, tables, round) ?? round.Goods;
        var reserve = Form.Number("reserve", "The reserve", round.Currency);
        if (Form["reserve"].Length == 0)
        {
            Form.Fault("reserve", "Write the reserve. In a sale, 0 means none.");
        }

        var title = Form.Text("title", "The title") ?? "";
        var amendment = new Amendment(Form.Text("reason", "The reason") ?? "")
        {
            ClosesAt = Deadline(round),
            Title = TermsText.IsUntouched(Form, "title", round.Title) ? null : title,
            Description = TermsText.IsUntouched(Form, "description", round.Description)
                ? null
                : Draft.Description(Form) ?? "",
            Invite = tables.Roster(round with { Goods = goods }),
            Goods = goods.SequenceEqual(round.Goods) ? null : goods,
            Reserve = reserve == round.Reserve ? null : reserve,
        };
        if (!Form.HasFaults && amendment == new Amendment(amendment.Reason))
        {
            Form.Fault("amendment", "Nothing differs from the round's present terms.");
        }

        return amendment;
    }

    private DateTimeOffset? Deadline(RoundView round)
    {
        var closes = Form.Time("closes");
        if (closes <= round.ClosesAt)
        {
            Form.Fault("closes", "A deadline can only move later.");
        }

        if (closes <= clock.Now)
        {
            Form.Fault("closes", "That time has passed.");
        }

        return closes;
    }
}
