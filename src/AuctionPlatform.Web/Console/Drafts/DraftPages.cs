using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Grains;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Rounds;
using AuctionPlatform.Web.WebConsole.Frame;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>The form for a new round. A draft lives in the form alone, so any node can take its next step.</summary>
internal sealed class DraftPages(Visit visit, RoundService rounds, AuditService audit, Clock clock)
{
    private const int PreviewBidders = 3;
    private const string ExampleGoods =
        "Front banner, 900\nFront side, 420\nArticle top, 380\nNewsletter, 260\nArticle side, 210\nSearch, 150\nVideo, 120\nFooter, 30";

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages)
    {
        pages.MapGet("/new-round", (DraftPages page) => page.Start()).OnlyFor(Role.Operator);
        pages.MapPost("/new-round", (DraftPages page) => page.SubmitAsync()).OnlyFor(Role.Operator);
    }

    private static string NewId() => Guid.CreateVersion7().ToString("N");

    private IResult Start()
    {
        var wantsExample = Form["example"].Length > 0;
        visit.Form = new([])
        {
            ["mechanism"] = "ef1",
            ["bidders"] = $"{PreviewBidders}",
            ["draft"] = NewId(),
        };
        if (wantsExample)
        {
            (Form["title"], Form["goods"], Form["reserve"], Form["currency"]) = (
                "Ad slots for next week",
                ExampleGoods,
                "0.10",
                "EUR"
            );
        }

        return visit.Show(new DraftPage.Data(null, null, [], false));
    }

    private async Task<IResult> SubmitAsync()
    {
        var tables = new DraftTables(Form);
        await tables.KeepAsync(visit.Context.Request.Form.Files["file"], visit.Cancel);
        var draft = new Draft(Form, tables, clock.Now).Read();

        // Where a reader chose for the operator, nothing is created until the operator has seen that choice.
        var notes = string.Join(' ', tables.Notes).Trim();
        var sawNotes = notes.Length == 0 || Form["noted"] == notes;
        Form["noted"] = notes;

        Partition? preview = null;
        if (draft is not null && Form["step"] == "create" && sawNotes)
        {
            if (
                await Form.TryAsync("draft", () => rounds.CreateAsync(visit.Caller, draft, visit.Cancel)) is { } created
            )
            {
                return visit.GoTo($"/rounds/{created.Round.Id}?done=created");
            }

            // This form has already made a round on other terms. Now that the operator is told, it may make another.
            Form["draft"] = Form.Status == StatusCodes.Status409Conflict ? NewId() : Form["draft"];
        }
        else if (draft is not null)
        {
            preview = await Form.TryAsync("draft", () => PreviewAsync(draft));
        }

        return visit.Show(new DraftPage.Data(draft, preview, tables.Notes, tables.NeedsHelp));
    }

    private Task<Result<Partition>> PreviewAsync(NewRound draft)
    {
        RoundValidation.Check(draft);
        var bidders =
            draft.Mechanism == Auctioneer.PersonalMechanism
                ? draft.Roster!.Count
                : Form.Whole("bidders", 1, Limits.BiddersPerRound) ?? PreviewBidders;
        return audit.PreviewAsync(draft, Auctioneer.CurrentVersion(draft.Mechanism), bidders, visit.Cancel);
    }
}
