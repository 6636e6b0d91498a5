# Guesty's reservation: in a legacy webhook (reservation), in a v2 webhook (data),
# or bare, as either version of its API gives it. guest, money, lastStay and
# changedAt are also where internal/format/pms puts what it fetches.
name: guesty
title: Guesty's reservations
events: reservation
columns:
  number: [reservation.reservationId, data.reservationId, reservationId, reservation._id, data._id, _id]
  code: [reservation.confirmationCode, data.confirmationCode, confirmationCode]
  state: [reservation.status, data.status, status]
  channel: [
    reservation.source, data.source, source, reservation.platform, data.platform, platform, reservation.integration.platform,
    integration.platform]
  listing: [
    reservation.listingId, data.listingId, listingId, reservation.unitId, data.unitId, unitId, reservation.stay.0.listingId,
    data.stay.0.listingId, stay.0.listingId, reservation.stay.0.unitId, data.stay.0.unitId, stay.0.unitId, reservation.unitTypeId,
    data.unitTypeId, unitTypeId, reservation.stay.0.unitTypeId, data.stay.0.unitTypeId, stay.0.unitTypeId]
  zone: [reservation.listing.timezone, listing.timezone]
  arrival: [
    reservation.checkInDateLocalized, data.checkInDateLocalized, checkInDateLocalized, reservation.stay.0.checkInDateLocalized,
    data.stay.0.checkInDateLocalized, stay.0.checkInDateLocalized]
  departure: [
    reservation.checkOutDateLocalized, data.checkOutDateLocalized, checkOutDateLocalized, lastStay.checkOutDateLocalized,
    stay.5.checkOutDateLocalized, stay.4.checkOutDateLocalized, stay.3.checkOutDateLocalized, stay.2.checkOutDateLocalized,
    stay.1.checkOutDateLocalized, reservation.stay.0.checkOutDateLocalized, data.stay.0.checkOutDateLocalized, stay.0.checkOutDateLocalized]
  people: [reservation.guestsCount, data.guestsCount, guestsCount, reservation.stay.0.guestsCount, data.stay.0.guestsCount, stay.0.guestsCount]
  booked: [reservation.createdAt, data.createdAt, createdAt]
  changed: [changedAt, meta.publishedAt, reservation.lastUpdatedAt, lastUpdatedAt]
  price: [reservation.money.totalPrice, money.totalPrice, reservation.money.hostPayout, money.hostPayout]
  money: [reservation.money.currency, money.currency]
  name: [reservation.guest.fullName, guest.fullName]
  first: [reservation.guest.firstName, guest.firstName]
  last: [reservation.guest.lastName, guest.lastName]
  mail: [reservation.guest.email, guest.email, reservation.guest.emails.0, guest.emails.0]
  telephone: [reservation.guest.phone, guest.phone, reservation.guest.phones.0, guest.phones.0]
  home: [reservation.guest.hometown, guest.hometown]
recognise: [arrival, departure]
unused: ["*"]
fields:
  id: number
  # An inquiry has no confirmation code yet.
  confirmation_code: [code, number]
  status:
    from: state
    values: {
      confirmed: CONFIRMED, awaiting_payment: CONFIRMED, alteration: CONFIRMED, checked_in: CONFIRMED, checked_out: CONFIRMED, completed: CONFIRMED,
      # An inquiry that comes to nothing stays one, as a canceled reservation would count as a booking.
      inquiry: INQUIRY, reserved: INQUIRY, closed: INQUIRY, declined: INQUIRY, expired: INQUIRY,
      canceled: CANCELED}
  source: {from: channel, values: {airbnb*: airbnb, bookingcom*: booking.com, expedia*: expedia, vrbo*: vrbo, homeaway*: vrbo}}
  listing_id: listing
  listing_timezone_name: zone
  check_in_date: arrival
  check_out_date: departure
  number_of_guests: people
  total_price: price
  currency: money
  created_at: booked
  updated_at: changed
  guest.full_name: name
  guest.first_name: first
  guest.last_name: last
  guest.email: mail
  # Guesty keeps the country code and drops the plus. A shorter number may be a national one.
  guest.phone: {expr: 'telephone matches "^[1-9][0-9]{10,14}$" ? "+" + telephone : telephone'}
  guest.location: home
