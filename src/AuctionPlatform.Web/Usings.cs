// What most files of this project need.
global using AuctionPlatform.Domain;
global using AuctionPlatform.Domain.Accounts;
global using AuctionPlatform.Domain.Rounds;
global using AuctionPlatform.Mechanisms;
global using AuctionPlatform.Server.Access;
global using AuctionPlatform.Text;
global using AuctionPlatform.Web.Access;
global using AuctionPlatform.Web.Http;
global using Microsoft.AspNetCore.Builder;
global using Microsoft.AspNetCore.Http;
global using Microsoft.AspNetCore.Routing;
