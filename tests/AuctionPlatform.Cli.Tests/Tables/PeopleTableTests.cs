using AuctionPlatform.Mechanisms;
using AuctionPlatform.Tables;

namespace AuctionPlatform.Cli.Tests;

public sealed class PeopleTableTests
{
    private const string Both = "acme/Acme Ltd/a@example.org bolt//";

    [Theory]
    [InlineData("id,name,email\nacme,Acme Ltd,a@example.org\nbolt,,", Both)]
    [InlineData("Suppliers 2031\n\nE-Mail;Firma;Bidder ID\nmailto:a@example.org;Acme Ltd;acme\n-;;bolt", Both)]
    [InlineData("bidder\tname\tcontact\nacme\tAcme Ltd\tSales <a@example.org>\nbolt\n* As of May", Both)]
    [InlineData("id,bidder,Email address,phone\nacme,Acme Ltd,a@example.org,1\nbolt,,n/a,2", Both)]
    [InlineData("acme, Acme Ltd, a@example.org\nbolt", Both)]
    [InlineData("acme,a@example.org\nbolt,b@example.org", "acme//a@example.org bolt//b@example.org")]
    [InlineData("Supplier\nacme\nbolt", "acme// bolt//")]
    [InlineData("acme\r\nuser\r\n007", "acme// user// 007//")]
    [InlineData("acme, bolt, cask", "acme// bolt// cask//")]
    public void People_are_read_however_they_were_saved(string text, string people) =>
        Assert.Equal(people, Read(Reading.FileOf(text)));

    [Theory]
    [InlineData("Company,Email\nKauri Ltd,k@example.org\nLarch & Co,l@example.org", "kauri-ltd larch-co")]
    [InlineData("Bidder\nMüller Straßenbau\nO'Neil\nO’Neil", "muller-strassenbau oneil oneil-2")]
    [InlineData("First Name,Company,Phone,E-mail\nAn,甲建設,1,bids@ko.example", "bids-ko-example")]
    [InlineData("a@example.org\nb@example.org", "a-example-org b-example-org")]
    [InlineData("Company\nKauri\uFFFE Ltd", "kauri-ltd")]
    public void An_address_book_gets_ids_from_its_names_or_addresses(string text, string ids)
    {
        var people = PeopleTable.Read(Reading.FileOf(text), Reading.NoFlags);
        Assert.Equal(ids.Split(' '), people.Select(person => person.Id));
        Assert.All(people, person => Assert.True(person.HasMadeId));
    }

    [Fact]
    public void People_are_read_from_a_workbook() =>
        Assert.Equal(
            "42/Acme/",
            Read(new InputFile("people", Xlsx.Of(("Notes", "Read me"), ("List", "ID|Name\n=42|Acme"))))
        );

    [Theory]
    [InlineData("id,name\nacme,A\n,B", "row 3: the id is empty")]
    [InlineData("id\nacme\nacme", "row 3: the id 'acme' is named twice")]
    [InlineData("id,name\nacme,Acme, Ltd", "double quotes")]
    [InlineData("Company,Phone\n甲建設,1", "row 2: there is no id")]
    [InlineData("Tunnus,Nimi,Osoite\nacme,Acme,a@example.org", "IdColumn=")]
    [InlineData("id,name\n", "nobody")]
    [InlineData("\n", "empty")]
    public void A_list_in_doubt_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidAuctionException>(() => Read(Reading.FileOf(text))).Message);

    private static string Read(InputFile file) =>
        string.Join(' ', PeopleTable.Read(file, Reading.NoFlags).Select(one => $"{one.Id}/{one.Name}/{one.Email}"));
}
