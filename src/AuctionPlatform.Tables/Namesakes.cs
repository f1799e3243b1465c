using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Tables;

/// <summary>
/// Finds the rows of an import that may give one firm a second account, with which it could take two bundles.
/// </summary>
public static class Namesakes
{
    /// <summary>A sentence on each row whose address, or id but for its case, is that of another row or an account.</summary>
    /// <param name="accounts">The bidders that exist, with their addresses.</param>
    public static List<string> In(
        IEnumerable<Person> people,
        string fileName,
        IReadOnlyCollection<AccountView> accounts
    )
    {
        var ids = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var addresses = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);

        // Gives the earlier holder, if there is one.
        static string? Take(Dictionary<string, string> holders, string? text, string holder) =>
            text is null || holders.TryAdd(text, holder) ? null : holders[text];

        foreach (var account in accounts)
        {
            var holder = $"the account '{account.Id}'";
            Take(ids, account.Id, holder);
            Take(addresses, account.Email, holder);
        }

        // A row whose id has an account makes no new one.
        var existing = accounts.Select(account => account.Id).ToHashSet();
        var sentences = new List<string>();
        foreach (var person in people.Where(person => !existing.Contains(person.Id)))
        {
            var holder = $"row {person.Row} ('{person.Id}')";
            if (Take(ids, person.Id, holder) is { } sameId)
            {
                sentences.Add($"{fileName}, {holder} differs only in letter case from {sameId}.");
            }

            if (Take(addresses, person.Email, holder) is { } sameAddress)
            {
                sentences.Add($"{fileName}, {holder} has the same address as {sameAddress}: {person.Email}.");
            }
        }

        return sentences;
    }
}
