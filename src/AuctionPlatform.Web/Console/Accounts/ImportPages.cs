using System.Text;
using AuctionPlatform.Client;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Accounts;

/// <summary>
/// Invites a table of bidders. If the table left a choice open, the operator first sees how it was read.
/// </summary>
internal sealed class ImportPages(Visit visit, AccountService accounts, AccountPages lists)
{
    /// <summary>All their links must fit on the one page that shows them.</summary>
    private const int MostRows = 1_000;

    private const int MostBytes = 4 * 1024 * 1024;
    private const int AtOnce = 16;

    private readonly List<string> _notes = [];

    private Form Form => visit.Form;

    public static void Map(IEndpointRouteBuilder pages) =>
        pages
            .MapPost("/import-bidders", (ImportPages page) => page.ImportAsync())
            .For(AllowedRoles.Operators)
            .TakesUpTo(MostBytes);

    // The form has no settings, so a doubt is settled in the file itself.
    private static string Remedy(TableSetting setting, string? value) =>
        setting switch
        {
            TableSetting.Sheet => "a file that has only that sheet",
            TableSetting.Encoding => "a file saved as CSV UTF-8",
            TableSetting.SkipRows => "a file without that row",
            _ => "a first line of headings: id, name, email",
        };

    private static string Csv(NewAccount[] bidders) =>
        CsvText.Of([
            ["id", "name", "email"],
            .. bidders.Select(one => new[] { one.Id, one.Name, one.Email }),
        ]);

    private async Task<IResult> ImportAsync()
    {
        var upload = await visit.UploadAsync();
        var file = upload ?? new("The list", Encoding.UTF8.GetBytes(Form.Raw("people")));
        var field = upload is null ? "people" : "file";
        var people = Form.Try(field, () => Read(file));
        var bidders = people is null ? null : Form.Try(field, () => Invitees.Of(people, file.Name));
        if (people is null || bidders is null)
        {
            return await lists.ListAsync(Role.Bidder);
        }

        // Rows that the operator has just checked get no second look.
        if (Form["checked"] == "")
        {
            var namesakes = Namesakes.In(people, file.Name, await ExistingAsync(people));
            if (_notes.Count > 0 || namesakes.Count > 0)
            {
                Form["people"] = Csv(bidders);
                return visit.Show(new ImportCheckPage.Data(_notes, namesakes));
            }
        }

        List<ImportedPage.Row> rows = [];
        foreach (var some in bidders.Chunk(AtOnce))
        {
            rows.AddRange(await Task.WhenAll(some.Select(InviteAsync)));
        }

        return visit.Show(new ImportedPage.Data(rows));
    }

    private Person[] Read(InputFile file)
    {
        if (file.Bytes.IsEmpty)
        {
            throw new InvalidAuctionException("Choose a file with bidders in it, or paste its rows.");
        }

        var options = new TableOptions(Remedy, _notes.Add) { MaxRows = MostRows };
        return PeopleTable.Read(file, options);
    }

    /// <summary>Every bidder. Addresses are sealed, so they are read only if there are some to compare them with.</summary>
    private async Task<List<AccountView>> ExistingAsync(Person[] people)
    {
        var needsAddresses = people.Any(person => person.Email is not null);
        async Task<AccountView> CompletedAsync(AccountView listed) =>
            needsAddresses && listed.HasEmail
                ? (await accounts.ReadAsync(visit.Caller, Role.Bidder, listed.Id)).Value ?? listed
                : listed;

        List<AccountView> all = [];
        string? after = null;
        do
        {
            var page = await accounts.ListAsync(Role.Bidder, after, ApiLimits.PageItems);
            foreach (var some in page.Items.Chunk(AtOnce))
            {
                visit.Cancel.ThrowIfCancellationRequested();
                all.AddRange(await Task.WhenAll(some.Select(CompletedAsync)));
            }

            after = page.Next;
        } while (after is not null);
        return all;
    }

    /// <summary>A failure stays in its row, so that the links of the others are still shown.</summary>
    private async Task<ImportedPage.Row> InviteAsync(NewAccount bidder)
    {
        try
        {
            var account = await accounts.RegisterAsync(Role.Bidder, bidder, Form["once"], visit.Caller);
            return new(bidder.Id, account.Value, account.Refusal?.Message);
        }
        catch (Exception failure) when (Form.Explain(failure) is { } refusal)
        {
            return new(bidder.Id, null, refusal.Message);
        }
    }
}
