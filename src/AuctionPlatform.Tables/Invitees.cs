using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>The bidders that a table of people invites.</summary>
public static class Invitees
{
    /// <summary>Checks every row before any is registered, as a bidder cannot be removed again.</summary>
    /// <exception cref="InvalidAuctionException">A row is malformed; the message names it.</exception>
    public static NewAccount[] Of(IEnumerable<Person> people, string fileName) =>
        [.. people.Select(person => Checked(person, fileName))];

    private static NewAccount Checked(Person person, string fileName)
    {
        try
        {
            AccountChecks.Check(Role.Bidder, person.Id, person.Name, person.Email);
            return new(person.Id, person.Name) { Email = person.Email, Invite = true };
        }
        catch (InvalidAuctionException fault)
        {
            throw new InvalidAuctionException(
                $"{fileName}, row {person.Row}: {fault.Message} Nobody was invited.",
                fault
            );
        }
    }
}
